namespace UPure.Imaging;

/// <summary>
/// The uniform window of SSIM (Wang et al., 2004) with scikit-image's defaults: 7×7, sample covariance, K₁ = 0.01, K₂ = 0.03.
/// Where an image is too small for that, it is the largest odd square that fits.
/// </summary>
internal readonly record struct SsimWindow(int Side)
{
    public int Area => Side * Side;

    /// <summary>C₁, scaled to go with products of sums in place of products of means.</summary>
    public float MeanConstant => 2.55f * 2.55f * Area * Area;

    /// <summary>C₂, scaled likewise.</summary>
    public float VarianceConstant => 7.65f * 7.65f * Area * Math.Max(1, Area - 1);

    public static SsimWindow For(ImageShape shape) => new(Math.Min(7, (shape.ShorterSide - 1) | 1));

    /// <summary>The places that the window can take in all channels of an image.</summary>
    public double PlacesIn(ImageShape shape) => (double)shape.Channels * (shape.Height - Side + 1) * (shape.Width - Side + 1);
}
