namespace UPure.Imaging;

/// <summary>How close an image is to its original.</summary>
/// <param name="Distortion">Mean squared error a pixel.</param>
/// <param name="Ssim">Structural similarity, as scikit-image computes it by default.</param>
public readonly record struct ImageFidelity(double Distortion, double Ssim)
{
    /// <summary>Peak signal-to-noise ratio in dB, with peak 255, capped at 100.</summary>
    public double Psnr => Math.Min(100, 10 * Math.Log10(255.0 * 255.0 / Distortion));
}
