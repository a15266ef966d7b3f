using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>
/// Scales pictures with a triangle filter that widens when shrinking, like Pillow's bilinear mode. Alpha is dropped.
/// </summary>
public static class Resampler
{
    /// <summary>The whole picture, stretched to this size.</summary>
    public static Picture Stretch(Picture picture, int height, int width) => Resample(
        picture,
        Taps(picture.Shape.Height, picture.Shape.Height, height),
        Taps(picture.Shape.Width, picture.Shape.Width, width));

    /// <summary>The largest square in the picture's middle, scaled to this side.</summary>
    public static Picture Square(Picture picture, int side) => Resample(
        picture,
        Taps(picture.Shape.Height, picture.Shape.ShorterSide, side),
        Taps(picture.Shape.Width, picture.Shape.ShorterSide, side));

    private static Picture Resample(Picture picture, Tap[] rows, Tap[] columns)
    {
        ImageShape from = picture.Shape, to = new(from.Channels, rows.Length, columns.Length);
        byte[] pixels = new byte[to.Size];
        float[] line = new float[from.Width], source = new float[from.Width];
        for (int outputLine = 0; outputLine < to.Channels * to.Height; outputLine++)
        {
            var (channel, row) = Math.DivRem(outputLine, to.Height);
            Array.Clear(line);
            foreach (var (offset, weight) in rows[row].Weights.Index())
            {
                int start = (channel * from.Height + rows[row].First + offset) * from.Width;
                TensorPrimitives.ConvertChecked<byte, float>(picture.Pixels.AsSpan(start, from.Width), source);
                TensorPrimitives.MultiplyAdd(source, weight, line, line);
            }

            foreach (var (column, (first, weights)) in columns.Index())
            {
                pixels[outputLine * to.Width + column] =
                    (byte)(TensorPrimitives.Dot(line.AsSpan(first, weights.Length), weights) + 0.5f);
            }
        }

        return new(to, pixels);
    }

    /// <summary>
    /// For each of <paramref name="count"/> outputs, its weights in the middle <paramref name="used"/> of a line.
    /// </summary>
    private static Tap[] Taps(int length, int used, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        double step = (double)used / count, reach = Math.Max(1, step);
        return [.. Enumerable.Range(0, count).Select(index => TapAt((length - used) / 2 + (index + 0.5) * step))];

        Tap TapAt(double centre)
        {
            int first = Math.Max(0, (int)(centre - reach + 0.5)), end = Math.Min(length, (int)(centre + reach + 0.5));
            double[] weights =
                [.. Enumerable.Range(first, end - first).Select(at => Math.Max(0, 1 - Math.Abs(at + 0.5 - centre) / reach))];
            double sum = weights.Sum();
            return new(first, [.. weights.Select(weight => (float)(weight / sum))]);
        }
    }

    private readonly record struct Tap(int First, float[] Weights);
}
