using System.Numerics.Tensors;
using System.Text.Json.Serialization;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// The two differences between an image's channels, with the pool's usual spectrum divided out. Pictures have so little fine
/// detail in colour that even a smooth pattern shows: it was rounded to whole grey levels, in the same way in every image.
/// </summary>
/// <param name="Height">Of the tile.</param>
/// <param name="Width">Of the tile.</param>
/// <param name="Damping">For each DCT coefficient of each difference, in sixteenths of a halving.</param>
internal sealed record ColourResiduals(int Height, int Width, byte[] Damping) : Sketcher(Height, Width)
{
    private const int LineFrequencies = 2;

    // Rounding alone gives a coefficient this deviation.
    private const float RoundingNoise = 0.35f;

    // Above 1, the fine detail counts more. Its size varies less from image to image than that of the coarse.
    private const float Whitening = 1.25f;

    // The deviation of a normal variable, over its median magnitude.
    private const float MedianToDeviation = 1.48f;

    private readonly float[] gains = Array.ConvertAll(Damping, steps => MathF.Pow(2, -steps / 16f));

    [JsonIgnore]
    public override int Values => 2 * Height * Width;

    [JsonIgnore]
    public override bool IsSound => Damping.Length == Values;

    /// <param name="sample">Pictures of one size.</param>
    public static ColourResiduals Fit(IReadOnlyList<Picture> sample)
    {
        var (height, width) = (sample[0].Shape.Height, sample[0].Shape.Width);
        float[][] spectra = [.. sample.Select(Spectrum)];
        byte[] damping = new byte[2 * height * width];
        float[] sizes = new float[spectra.Length];
        for (int at = 0; at < damping.Length; at++)
        {
            for (int image = 0; image < sizes.Length; image++)
            {
                sizes[image] = Math.Abs(spectra[image][at]);
            }

            Array.Sort(sizes);
            float deviation = Math.Max(RoundingNoise, MedianToDeviation * sizes[sizes.Length / 2]);

            // Coloured frames and JPEG's blocks leave little but upright and level lines.
            bool isLine = at % width < LineFrequencies || at / width % height < LineFrequencies;
            damping[at] =
                (byte)(isLine ? 255 : Math.Min(255, MathF.Round(16 * Whitening * MathF.Log2(deviation / RoundingNoise))));
        }

        return new(height, width, damping);
    }

    public override void Sketch(Picture picture, Span<sbyte> sketch)
    {
        if (picture.Shape.Channels == 1)
        {
            return;
        }

        int size = Height * Width;
        float[] residual = Spectrum(picture);
        TensorPrimitives.Multiply(residual, gains, residual);
        Span<float> first = residual.AsSpan(0, size), second = residual.AsSpan(size);
        Dct.Inverse(first, Height, Width);
        Dct.Inverse(second, Height, Width);

        // Each pixel counts by the inverse of the variance around it. One that is clipped has lost what was added to it.
        using var scratch = new Scratch<float>(2 * size);
        Span<float> variance = scratch.Span[..size], work = scratch.Span[size..];
        TensorPrimitives.Multiply(first, first, variance);
        TensorPrimitives.MultiplyAdd(second, second, variance, variance);
        for (int pass = 0; pass < 2; pass++)
        {
            FineDetail.SumOfThree(variance, work, step: 1, Width);
            FineDetail.SumOfThree(work, variance, step: Width, Width);
        }

        TensorPrimitives.Add(variance, 2 * 81 * RoundingNoise * RoundingNoise, variance);
        byte[] pixels = picture.Pixels;
        for (int at = 0; at < size; at++)
        {
            bool isClipped = pixels[at] == 255 | pixels[size + at] == 255 | pixels[2 * size + at] == 255;
            work[at] = isClipped ? 0 : 81 / variance[at];
        }

        TensorPrimitives.Multiply(first, work, first);
        TensorPrimitives.Multiply(second, work, second);
        Sketches.Quantize(residual, sketch);
    }

    // Of red less blue, and of their mean less green.
    private static float[] Spectrum(Picture picture)
    {
        var (height, width, size) = (picture.Shape.Height, picture.Shape.Width, picture.Shape.PlaneSize);
        using var levels = new Scratch<float>(3 * size);
        TensorPrimitives.ConvertTruncating<byte, float>(picture.WithChannels(3).Pixels, levels.Span);
        Span<float> red = levels.Span[..size], green = levels.Span.Slice(size, size), blue = levels.Span[(2 * size)..];
        float[] planes = GC.AllocateUninitializedArray<float>(2 * size);
        Span<float> first = planes.AsSpan(0, size), second = planes.AsSpan(size);
        TensorPrimitives.Subtract(red, blue, first);
        TensorPrimitives.AddMultiply(red, blue, 0.5f, second);
        TensorPrimitives.Subtract(second, green, second);
        Dct.Forward(first, height, width);
        Dct.Forward(second, height, width);
        return planes;
    }
}
