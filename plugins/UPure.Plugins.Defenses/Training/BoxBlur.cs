using UPure.Imaging;

namespace UPure.Plugins.Defenses;

/// <summary>
/// Pillow's "Gaussian" blur: three passes of a box with fractional ends (Gwosdek et al., 2011) along each axis. At σ under a pixel
/// it leaves twice as much of the finest lattice as a true Gaussian.
/// </summary>
internal static class BoxBlur
{
    private const int Passes = 3;

    public static void Apply(Span<byte> image, ImageShape shape, double sigma)
    {
        double[] box = Box(sigma * sigma / Passes);
        for (int plane = 0; plane < image.Length; plane += shape.PlaneSize)
        {
            for (int row = 0; row < shape.Height; row++)
            {
                BlurLine(image[(plane + row * shape.Width)..], shape.Width, stride: 1, box);
            }

            for (int column = 0; column < shape.Width; column++)
            {
                BlurLine(image[(plane + column)..], shape.Height, shape.Width, box);
            }
        }
    }

    /// <summary>The widest whole box whose variance is at most this, and a weight at either end that makes up the rest.</summary>
    private static double[] Box(double variance)
    {
        int radius = (int)((Math.Sqrt(12 * variance + 1) - 1) / 2), width = 2 * radius + 1;
        double end = width * (variance - radius * (radius + 1) / 3.0) / (2 * ((radius + 1) * (radius + 1) - variance));
        double inner = 1 / (width + 2 * end);
        return [end * inner, .. Enumerable.Repeat(inner, width), end * inner];
    }

    private static void BlurLine(Span<byte> pixels, int length, int stride, double[] box)
    {
        byte[] before = new byte[length];
        for (int pass = 0; pass < Passes; pass++)
        {
            for (int at = 0; at < length; at++)
            {
                before[at] = pixels[at * stride];
            }

            for (int at = 0; at < length; at++)
            {
                double sum = 0.5;
                for (int tap = 0; tap < box.Length; tap++)
                {
                    sum += box[tap] * before[Math.Clamp(at + tap - box.Length / 2, 0, length - 1)];
                }

                pixels[at * stride] = (byte)sum;
            }
        }
    }
}
