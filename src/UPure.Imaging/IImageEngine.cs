namespace UPure.Imaging;

/// <summary>Runs the heavy image work on the CPU's cores or on a GPU.</summary>
public interface IImageEngine
{
    /// <summary>Edits every image in place; <paramref name="randomOf"/> gives the stream of each index.</summary>
    void Apply(SpectralEdit edit, Quantizer quantizer, ImageSet images, Func<int, RandomStream> randomOf);

    /// <summary>Compares two sets image by image.</summary>
    ImageFidelity[] Compare(IReadOnlyImageSet originals, IReadOnlyImageSet changed);
}
