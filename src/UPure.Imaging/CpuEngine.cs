namespace UPure.Imaging;

/// <summary>Image work on the processor's vector units, spread over <see cref="Workers.Threads"/> threads.</summary>
public sealed class CpuEngine : IImageEngine
{
    private CpuEngine()
    {
    }

    /// <summary>The one instance; it holds no state.</summary>
    public static CpuEngine Instance { get; } = new();

    /// <inheritdoc/>
    public void Apply(SpectralEdit edit, Quantizer quantizer, ImageSet images, Func<int, RandomStream> randomOf) =>
        Workers.For(images.Count, index => edit.Apply(images[index], quantizer, randomOf(index)));

    /// <inheritdoc/>
    public ImageFidelity[] Compare(IReadOnlyImageSet originals, IReadOnlyImageSet changed)
    {
        Similarity.CheckPairs(originals, changed);
        var results = new ImageFidelity[originals.Count];
        Workers.For(
            results.Length, index => results[index] = Similarity.Compare(originals[index], changed[index], originals.Shape));
        return results;
    }
}
