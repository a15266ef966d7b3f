using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Takes a few images on their way through the attack and the defense.</summary>
internal static class Panels
{
    private const int Samples = 6;
    private const int DifferenceGain = 4;

    public static SamplePanel Of(IReadOnlyImageSet clean, JobPool pool)
    {
        bool poisoned = pool.VictimIndices.Count > 0;
        int[] indices = [.. (poisoned ? pool.VictimIndices : Enumerable.Range(0, clean.Count)).Take(Samples)];
        var columns = new List<(string Name, IReadOnlyImageSet Images, IReadOnlyImageSet? Minus)>
        {
            ("clean", clean.Subset(indices), null),
        };
        if (poisoned)
        {
            columns.Add(("poisoned", pool.Poisoned.Subset(indices), null));
        }

        var purified = pool.IsPurified ? pool.Purify(pool.Poisoned, indices) : null;
        if (purified is not null)
        {
            columns.Add(("purified", purified, null));
        }

        if (poisoned)
        {
            columns.Add(("trigger", pool.Poisoned.Subset(indices), clean.Subset(indices)));
        }

        if (poisoned && purified is not null && pool.PurifiesAnyImage)
        {
            columns.Add(("residual", purified, pool.Purify(clean, indices)));
        }

        var shape = clean.Shape;
        var drawn = columns.Select(column => Draw(column.Name, column.Images, column.Minus));
        return new(shape.Channels, shape.Height, shape.Width, [.. drawn]);
    }

    private static PanelColumn Draw(string name, IReadOnlyImageSet images, IReadOnlyImageSet? minus)
    {
        var shape = images.Shape;
        var pictures = new List<byte[]>();
        double[] power = new double[shape.PlaneSize];
        for (int sample = 0; sample < images.Count; sample++)
        {
            float[] values = new float[shape.Size];
            byte[] picture = images[sample].ToArray();
            for (int pixel = 0; pixel < values.Length; pixel++)
            {
                values[pixel] = picture[pixel] - (minus is null ? 0 : minus[sample][pixel]);
                picture[pixel] = minus is null ? picture[pixel] : byte.CreateSaturating(128 + DifferenceGain * values[pixel]);
            }

            pictures.Add(picture);
            for (int channel = 0; channel < shape.Channels; channel++)
            {
                Dct.Forward(values.AsSpan(channel * shape.PlaneSize, shape.PlaneSize), shape.Height, shape.Width);
            }

            for (int index = 0; index < values.Length; index++)
            {
                power[index % shape.PlaneSize] += values[index] * values[index] / (images.Count * shape.Channels);
            }
        }

        // The top of the scale is the largest coefficient there can be: that of a white image.
        double top = Math.Log(1 + 255 * Math.Sqrt(shape.PlaneSize));
        var shades = power.Select(square => byte.CreateSaturating(255 * Math.Log(1 + Math.Sqrt(square)) / top));
        return new(name, pictures, [.. shades]);
    }
}
