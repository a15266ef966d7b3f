namespace UPure.Imaging;

/// <summary>How close a set of images is to its originals.</summary>
/// <param name="Psnr">The mean of each image's PSNR in dB.</param>
/// <param name="Ssim">The mean of each image's SSIM.</param>
/// <param name="SsimStd">The population standard deviation of SSIM over the images.</param>
/// <param name="Distortion">Mean squared error a pixel.</param>
/// <param name="Perception">
/// The squared Wasserstein-2 distance between Gaussians fitted to each DCT coefficient before and after, as a
/// mean over coefficients.
/// </param>
public sealed record FidelitySummary(double Psnr, double Ssim, double SsimStd, double Distortion, double Perception);
