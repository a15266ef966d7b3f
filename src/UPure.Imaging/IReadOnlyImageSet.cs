namespace UPure.Imaging;

/// <summary>Images of one shape, safe to read from many threads.</summary>
public interface IReadOnlyImageSet
{
    /// <summary>The shape of every image.</summary>
    ImageShape Shape { get; }

    /// <summary>The number of images.</summary>
    int Count { get; }

    /// <summary>The planar bytes of one image.</summary>
    ReadOnlySpan<byte> this[int index] { get; }
}
