using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using UPure.Imaging;
using CreateMatrix = MathNet.Numerics.LinearAlgebra.CreateMatrix;
using CreateVector = MathNet.Numerics.LinearAlgebra.CreateVector;

namespace UPure.Detection;

/// <summary>
/// What a pixel's neighbours cannot predict of its luma. The residuals of two natural images are nearly white and unrelated, so
/// a pattern that was added to both shows as a correlation.
/// </summary>
/// <param name="Height">Of the tile.</param>
/// <param name="Width">Of the tile.</param>
/// <param name="Predictor">The weights of the pixels that come before one, up to two rows and columns away.</param>
internal sealed record LumaResiduals(int Height, int Width, float[] Predictor) : Sketcher(Height, Width)
{
    private const int Margin = 2, Taps = 12, FitPositions = 100;

    // Squared grey levels. Detail below this is mostly rounding.
    private const float Noise = 4;

    // Planes are stored with a margin all round, and room for a vector at the end.
    private readonly int stride = Width + 2 * Margin, first = Margin * (Width + 2 * Margin) + Margin;
    private readonly int length = Height * (Width + 2 * Margin);
    private readonly int padded = (Height + 2 * Margin + 1) * (Width + 2 * Margin) + Matrix.Padding;

    // How far back each predicting pixel lies. The last is the one to the left.
    private readonly int[] taps =
        [.. Enumerable.Range(0, Taps).Select(tap => (2 - tap / 5) * (Width + 2 * Margin) + 2 - tap % 5)];

    [JsonIgnore]
    public override int Values => Height * Width;

    [JsonIgnore]
    public override bool IsSound => Predictor.Length == Taps;

    /// <summary>Fits the prediction to some pictures of one size, by least squares.</summary>
    public static LumaResiduals Fit(IReadOnlyList<Picture> sample)
    {
        var residuals = new LumaResiduals(sample[0].Shape.Height, sample[0].Shape.Width, []);
        return residuals with { Predictor = residuals.Solve(sample) };
    }

    public override void Sketch(Picture picture, Span<sbyte> sketch)
    {
        using var scratch = new Scratch<float>(3 * padded);
        scratch.Span.Clear();
        Span<float> luma = scratch.Span[..padded], work = scratch.Span.Slice(padded, padded), smooth =
            scratch.Span[(2 * padded)..];
        ReadLuma(picture, luma);
        Whiten(luma, work, smooth);

        // Skies and vignettes leave a slow residual, and the same one in many pictures.
        Smooth(luma, work, 1);
        Smooth(work, smooth, stride);
        TensorPrimitives.Subtract(luma, smooth, luma);
        Pack(luma, work, sketch);
    }

    private void ReadLuma(Picture picture, Span<float> luma)
    {
        using var levels = new Scratch<float>(picture.Shape.Size);
        TensorPrimitives.ConvertTruncating<byte, float>(picture.Pixels, levels.Span);
        var plane = levels.Span[..Values];
        if (picture.Shape.Channels == 3)
        {
            TensorPrimitives.Multiply(plane, 0.299f, plane);
            plane.AddScaled(levels.Span.Slice(Values, Values), 0.587f);
            plane.AddScaled(levels.Span[(2 * Values)..], 0.114f);
        }

        for (int row = 0; row < Height; row++)
        {
            plane.Slice(row * Width, Width).CopyTo(luma[(first + row * stride)..]);
        }

        Mirror(luma);
    }

    // Smooth places count most, since it is there that a faint pattern shows.
    private float[] Solve(IReadOnlyList<Picture> sample)
    {
        int count = taps.Length - 1;
        float[] moments = new float[count * count], targets = new float[count], near = new float[count];
        float[] plane = new float[padded];
        foreach (var picture in sample)
        {
            ReadLuma(picture, plane);
            for (int position = 0; position < FitPositions; position++)
            {
                int row = Margin + position * 7 % (Height - Margin), column = Margin + position * 31 / 3 % (Width - 2 * Margin);
                int at = first + row * stride + column;
                for (int tap = 0; tap < count; tap++)
                {
                    near[tap] = plane[at - taps[tap]] - plane[at - 1];
                }

                float weight = 1 / (TensorPrimitives.SumOfSquares<float>(near) / count + 2 * Noise);
                targets.AsSpan().AddScaled(near, weight * (plane[at] - plane[at - 1]));
                for (int tap = 0; tap < count; tap++)
                {
                    moments.AsSpan(tap * count, count).AddScaled(near, weight * near[tap]);
                }
            }
        }

        // The pixel to the left takes the rest, so that an even brightness is predicted exactly.
        var matrix = CreateMatrix.Dense(count, count, moments);
        var ridge = CreateMatrix.DenseDiagonal(count, 1e-4f * matrix.Trace() + 1);
        float[] weights = (matrix + ridge).Solve(CreateVector.Dense(targets)).ToArray();
        return [.. weights, 1 - weights.Sum()];
    }

    // Replaces a plane by its residual over that residual's local deviation.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Whiten(Span<float> plane, Span<float> residual, Span<float> smooth)
    {
        for (int at = first; at < first + length; at += Vector<float>.Count)
        {
            var rest = Vector.Create<float>(plane[at..]);
            for (int tap = 0; tap < taps.Length; tap++)
            {
                rest -= Predictor[tap] * Vector.Create<float>(plane[(at - taps[tap])..]);
            }

            rest.CopyTo(residual[at..]);
        }

        // Nothing comes before the first row and column.
        residual.Slice(first, Width).Clear();
        for (int row = 0; row < Height; row++)
        {
            residual[first + row * stride] = 0;
        }

        Mirror(residual);
        TensorPrimitives.Multiply(residual, residual, plane);
        Smooth(plane, smooth, 1);
        Smooth(smooth, plane, stride);
        for (int at = first; at < first + length; at += Vector<float>.Count)
        {
            var deviation = Vector.SquareRoot(Vector.Create<float>(plane[at..]) + new Vector<float>(Noise));
            (Vector.Create<float>(residual[at..]) / deviation).CopyTo(plane[at..]);
        }

        Mirror(plane);
    }

    // A triangle of five values that lie a step apart.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Smooth(ReadOnlySpan<float> plane, Span<float> smooth, int step)
    {
        for (int at = first; at < first + length; at += Vector<float>.Count)
        {
            var ends = Vector.Create(plane[(at - 2 * step)..]) + Vector.Create(plane[(at + 2 * step)..]);
            var sides = Vector.Create(plane[(at - step)..]) + Vector.Create(plane[(at + step)..]);
            ((ends + 2 * sides + 3 * Vector.Create(plane[at..])) * (1f / 9)).CopyTo(smooth[at..]);
        }

        Mirror(smooth);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mirror(Span<float> plane)
    {
        for (int row = Margin; row < Height + Margin; row++)
        {
            var line = plane.Slice(row * stride, stride);
            (line[0], line[1], line[^2], line[^1]) = (line[4], line[3], line[^4], line[^5]);
        }

        for (int away = 1, last = Height + Margin - 1; away <= Margin; away++)
        {
            plane.Slice((Margin + away) * stride, stride).CopyTo(plane[((Margin - away) * stride)..]);
            plane.Slice((last - away) * stride, stride).CopyTo(plane[((last + away) * stride)..]);
        }
    }

    private void Pack(ReadOnlySpan<float> plane, Span<float> work, Span<sbyte> sketch)
    {
        for (int row = 0; row < Height; row++)
        {
            plane.Slice(first + row * stride, Width).CopyTo(work[(row * Width)..]);
        }

        Sketches.Quantize(work[..(Height * Width)], sketch);
    }
}
