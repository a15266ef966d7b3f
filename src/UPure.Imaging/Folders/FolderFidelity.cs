namespace UPure.Imaging;

/// <summary>How close images of any sizes are to their originals. Each figure is a mean over the images.</summary>
/// <param name="Images">The number of pairs.</param>
/// <param name="Psnr">In dB; see <see cref="ImageFidelity.Psnr"/>.</param>
/// <param name="Ssim">Structural similarity.</param>
/// <param name="Distortion">Mean squared error a pixel.</param>
public sealed record FolderFidelity(int Images, double Psnr, double Ssim, double Distortion)
{
    /// <summary>The means of at least one pair.</summary>
    public static FolderFidelity Of(IReadOnlyCollection<ImageFidelity> pairs) => new(
        pairs.Count,
        pairs.Average(pair => pair.Psnr),
        pairs.Average(pair => pair.Ssim),
        pairs.Average(pair => pair.Distortion));
}
