using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using UPure.Imaging;
using CreateMatrix = MathNet.Numerics.LinearAlgebra.CreateMatrix;
using CreateVector = MathNet.Numerics.LinearAlgebra.CreateVector;

namespace UPure.Detection;

/// <summary>
/// What a pixel's neighbours cannot predict of it, in luma and in chroma. The residuals of two natural images are nearly white
/// and unrelated, so a pattern that was added to both shows as a correlation.
/// </summary>
internal sealed class Residuals
{
    private const int Margin = 2, FitPositions = 100;

    // Squared grey levels. Detail below this is mostly rounding.
    private const float LumaNoise = 4, ChromaNoise = 1;

    // Planes are stored with a margin all round, and room for a vector at the end.
    private readonly int height, width, stride, first, length, padded;

    // How far back the pixels lie that come before one, up to two rows and columns away. The last is the one to its left.
    private readonly int[] taps;
    private readonly float[] ofLuma, ofChroma;

    /// <summary>Fits the prediction to some pictures of one size, by least squares.</summary>
    public Residuals(IReadOnlyList<Picture> sample)
    {
        (height, width) = (sample[0].Shape.Height, sample[0].Shape.Width);
        stride = width + 2 * Margin;
        (first, length) = (Margin * stride + Margin, height * stride);
        padded = (height + 2 * Margin + 1) * stride + Matrix.Padding;
        taps = [.. Enumerable.Range(0, 12).Select(tap => (2 - tap / 5) * stride + 2 - tap % 5)];
        var planes = sample.Select(picture =>
        {
            float[] luma = new float[padded], chroma = new float[padded];
            Split(picture, luma, chroma);
            return (Luma: luma, Chroma: chroma);
        }).ToList();
        ofLuma = Fit(planes.Select(picture => picture.Luma), LumaNoise);
        ofChroma = Fit(planes.Select(picture => picture.Chroma), ChromaNoise);
    }

    /// <summary>Writes a value for each pixel to both sketches. Those of a grey picture's chroma are 0.</summary>
    public void Sketch(Picture picture, Span<sbyte> lumaSketch, Span<sbyte> chromaSketch)
    {
        using var scratch = new Scratch<float>(4 * padded);
        scratch.Span.Clear();
        Span<float> luma = scratch.Span[..padded], chroma = scratch.Span.Slice(padded, padded);
        Span<float> work = scratch.Span.Slice(2 * padded, padded), smooth = scratch.Span[(3 * padded)..];
        Split(picture, luma, chroma);

        // Skies and vignettes leave a slow residual, and the same one in many pictures.
        Whiten(luma, ofLuma, LumaNoise, work, smooth);
        Smooth(luma, work, 1);
        Smooth(work, smooth, stride);
        TensorPrimitives.Subtract(luma, smooth, luma);
        Pack(luma, work, lumaSketch);

        // In chroma, JPEG's blocks and coloured frames leave little but upright and level lines.
        Whiten(chroma, ofChroma, ChromaNoise, work, smooth);
        foreach (int step in (ReadOnlySpan<int>)[1, stride])
        {
            Smooth(chroma, smooth, step);
            TensorPrimitives.Subtract(chroma, smooth, chroma);
        }

        Pack(chroma, work, chromaSketch);
    }

    // Chroma is Cb in the upper half and Cr in the lower: half the work, and blind to no colour.
    private void Split(Picture picture, Span<float> luma, Span<float> chroma)
    {
        int size = picture.Shape.PlaneSize;
        float[] levels = GC.AllocateUninitializedArray<float>(picture.Shape.Size);
        TensorPrimitives.ConvertTruncating<byte, float>(picture.Pixels, levels);
        float[] planes = YCbCr.FromRgb(levels, picture.Shape.Channels);
        for (int row = 0; row < height; row++)
        {
            planes.AsSpan(row * width, width).CopyTo(luma[(first + row * stride)..]);
            if (planes.Length > size)
            {
                planes.AsSpan((2 * row < height ? size : 2 * size) + row * width, width).CopyTo(chroma[(first + row * stride)..]);
            }
        }

        Mirror(luma);
        Mirror(chroma);
    }

    // Smooth places count most, since it is there that a faint pattern shows.
    private float[] Fit(IEnumerable<float[]> planes, float noise)
    {
        int count = taps.Length - 1;
        float[] moments = new float[count * count], targets = new float[count], near = new float[count];
        foreach (float[] plane in planes)
        {
            for (int position = 0; position < FitPositions; position++)
            {
                int row = Margin + position * 7 % (height - Margin), column = Margin + position * 31 / 3 % (width - 2 * Margin);
                int at = first + row * stride + column;
                for (int tap = 0; tap < count; tap++)
                {
                    near[tap] = plane[at - taps[tap]] - plane[at - 1];
                }

                float weight = 1 / (TensorPrimitives.SumOfSquares<float>(near) / count + 2 * noise);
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
    private void Whiten(Span<float> plane, float[] predictor, float noise, Span<float> residual, Span<float> smooth)
    {
        for (int at = first; at < first + length; at += Vector<float>.Count)
        {
            var rest = Vector.Create<float>(plane[at..]);
            for (int tap = 0; tap < taps.Length; tap++)
            {
                rest -= predictor[tap] * Vector.Create<float>(plane[(at - taps[tap])..]);
            }

            rest.CopyTo(residual[at..]);
        }

        // Nothing comes before the first row and column.
        residual.Slice(first, width).Clear();
        for (int row = 0; row < height; row++)
        {
            residual[first + row * stride] = 0;
        }

        Mirror(residual);
        TensorPrimitives.Multiply(residual, residual, plane);
        Smooth(plane, smooth, 1);
        Smooth(smooth, plane, stride);
        for (int at = first; at < first + length; at += Vector<float>.Count)
        {
            var deviation = Vector.SquareRoot(Vector.Create<float>(plane[at..]) + new Vector<float>(noise));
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
        for (int row = Margin; row < height + Margin; row++)
        {
            var line = plane.Slice(row * stride, stride);
            (line[0], line[1], line[^2], line[^1]) = (line[4], line[3], line[^4], line[^5]);
        }

        for (int away = 1, last = height + Margin - 1; away <= Margin; away++)
        {
            plane.Slice((Margin + away) * stride, stride).CopyTo(plane[((Margin - away) * stride)..]);
            plane.Slice((last - away) * stride, stride).CopyTo(plane[((last + away) * stride)..]);
        }
    }

    private void Pack(ReadOnlySpan<float> plane, Span<float> work, Span<sbyte> sketch)
    {
        for (int row = 0; row < height; row++)
        {
            plane.Slice(first + row * stride, width).CopyTo(work[(row * width)..]);
        }

        Sketches.Quantize(work[..(height * width)], sketch);
    }
}
