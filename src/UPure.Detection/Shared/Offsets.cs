using System.Numerics.Tensors;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Recovers what was added to some images, as their mean less that of other images.</summary>
internal static class Offsets
{
    private const int MostImages = 128;

    /// <summary>
    /// The pictures' own content does not average out of the slow frequencies. So each DCT coefficient is shrunk by the share of
    /// it that chance would explain, as a Wiener filter does.
    /// </summary>
    /// <param name="view">The images.</param>
    /// <param name="members">Places of images of one size.</param>
    public static Stamp Of(View view, int[] members)
    {
        var shape = view.ShapeOf(members[0]) with { Channels = 3 };
        int[] others =
            [.. Enumerable.Range(0, view.Count).Except(members).Where(at => view.ShapeOf(at) with { Channels = 3 } == shape)];
        var (mean, error) = Moments(view, members.Spread(MostImages), shape);
        var (usual, usualError) = Moments(view, others.Spread(MostImages), shape);
        for (int at = 0; at < mean.Length; at++)
        {
            float offset = mean[at] - usual[at];
            mean[at] = offset * Math.Max(0, 1 - 2 * (error[at] + usualError[at]) / (offset * offset + 1e-6f));
        }

        for (int start = 0; start < shape.Size; start += shape.PlaneSize)
        {
            Dct.Inverse(mean.AsSpan(start, shape.PlaneSize), shape.Height, shape.Width);
        }

        return Stamp.Added(shape, YCbCr.ToRgb(mean, 3));
    }

    private static (float[] Mean, float[] SquaredError) Moments(View view, int[] places, ImageShape shape)
    {
        float[] mean = new float[shape.Size], squares = new float[shape.Size], levels = new float[shape.Size];
        foreach (int place in places)
        {
            TensorPrimitives.ConvertTruncating<byte, float>(view[place].WithChannels(3).Pixels, levels);
            float[] spectrum = YCbCr.FromRgb(levels, 3);
            for (int start = 0; start < shape.Size; start += shape.PlaneSize)
            {
                Dct.Forward(spectrum.AsSpan(start, shape.PlaneSize), shape.Height, shape.Width);
            }

            mean.AsSpan().AddScaled(spectrum, 1f / places.Length);
            TensorPrimitives.MultiplyAdd(spectrum, spectrum, squares, squares);
        }

        int count = Math.Max(2, places.Length);
        return (mean, [.. squares.Zip(mean, (sum, average) => Math.Max(0, sum / count - average * average) / (count - 1))]);
    }
}
