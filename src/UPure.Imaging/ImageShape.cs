namespace UPure.Imaging;

/// <summary>The size of an image. Its bytes are planar: channel after channel, each row after row.</summary>
/// <param name="Channels">1 for grey, 3 for red, green and blue.</param>
/// <param name="Height">Rows.</param>
/// <param name="Width">Columns.</param>
public readonly record struct ImageShape(int Channels, int Height, int Width)
{
    /// <summary>Bytes in one channel.</summary>
    public int PlaneSize => Height * Width;

    /// <summary>Bytes in the whole image.</summary>
    public int Size => Channels * PlaneSize;

    /// <summary>The smaller of height and width.</summary>
    public int ShorterSide => Math.Min(Height, Width);

    /// <inheritdoc/>
    public override string ToString() => $"{Width}×{Height} {(Channels == 1 ? "grey" : "colour")}";

    /// <summary>Guards the vector kernels, which check no bounds themselves.</summary>
    internal void Check(ReadOnlySpan<byte> image)
    {
        if (image.Length != Size)
        {
            throw new ArgumentException($"A {this} image has {Size} bytes, not {image.Length}.", nameof(image));
        }
    }

    /// <summary>As <see cref="Check(ReadOnlySpan{byte})"/>, for work that cannot be done in place.</summary>
    internal void Check(ReadOnlySpan<byte> source, ReadOnlySpan<byte> target)
    {
        Check(source);
        Check(target);
        if (source.Overlaps(target))
        {
            throw new ArgumentException("The target must not overlap the source.", nameof(target));
        }
    }
}
