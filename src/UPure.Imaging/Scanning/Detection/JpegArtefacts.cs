namespace UPure.Imaging;

/// <summary>
/// The repeated patterns that JPEG puts into any image. They are faint, and a trigger at their frequencies still shows.
/// </summary>
internal static class JpegArtefacts
{
    // Grey levels from block to block that a smooth gradient turns into at a low quality.
    private const double StairStep = 6;

    // Decoders round enlarged chroma up and down in turns.
    private const double Dither = 0.55;

    private const double SlowChroma = 0.2;

    /// <summary>The Fourier coefficient, a pixel, that artefacts can give an image's Laplacian.</summary>
    public static double Amplitude(int plane, Frequency frequency, double tolerance)
    {
        double slower = Math.Min(Math.Abs(frequency.Vertical), frequency.Horizontal);
        double faster = Math.Max(Math.Abs(frequency.Vertical), frequency.Horizontal);
        double block = plane == 0 ? 8 : 16;
        bool onStairs = slower <= tolerance && Math.Abs(Math.IEEERemainder(faster, 1 / block)) <= tolerance;
        double stairs = onStairs ? StairStep / (2 * block) * double.SinPi(faster) : 0;
        bool dithered = plane > 0 && faster >= 0.5 - 2 * tolerance;
        return Math.Max(stairs, dithered ? Dither : 0);
    }

    /// <summary>
    /// How much a peak's vote counts. Compressed chroma keeps only a few slow cosines a block, so one of them often stands alone.
    /// </summary>
    public static float Trust(Peak peak) =>
        peak.Plane == 0 ? 1 : (float)Math.Pow(Math.Min(1, peak.Frequency.Radius / SlowChroma), 2.5);
}
