namespace UPure.Imaging;

/// <summary>
/// Measures a set of images against its originals, a batch at a time. Batch sizes and threads do not change the result.
/// </summary>
/// <param name="shape">The shape of every image.</param>
/// <param name="engine">What computes PSNR and SSIM.</param>
public sealed class FidelityMeter(ImageShape shape, IImageEngine engine)
{
    private readonly List<ImageFidelity> images = [];
    private readonly SpectrumMoments originalSpectra = new(shape);
    private readonly SpectrumMoments changedSpectra = new(shape);

    /// <summary>Adds a batch of images and what became of them, in the same order.</summary>
    public void Add(IReadOnlyImageSet before, IReadOnlyImageSet after)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(before.Shape, shape);
        images.AddRange(engine.Compare(before, after));
        originalSpectra.Add(before);
        changedSpectra.Add(after);
    }

    /// <summary>The figures of all images added so far, of which there must be at least one.</summary>
    public FidelitySummary Summary()
    {
        double ssim = images.Average(image => image.Ssim);
        return new(
            images.Average(image => image.Psnr),
            ssim,
            Math.Sqrt(images.Average(image => (image.Ssim - ssim) * (image.Ssim - ssim))),
            images.Average(image => image.Distortion),
            Enumerable.Range(0, shape.Size).Average(SquaredWasserstein));
    }

    private double SquaredWasserstein(int coefficient)
    {
        var (mean, deviation) = originalSpectra.Of(coefficient);
        var (changedMean, changedDeviation) = changedSpectra.Of(coefficient);
        return (mean - changedMean) * (mean - changedMean) + (deviation - changedDeviation) * (deviation - changedDeviation);
    }
}
