using System.Numerics;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// A wave that is laid over images is as strong in every part of each, and in one image as in another. The waves of an outline,
/// a line of text or a striped shirt are where that thing is, and as strong as its contrast.
/// </summary>
internal static class WaveCoverage
{
    private const int Images = 24, Cells = 4, White = 250;

    public static bool IsContent(View view, int[] members, Signature signature)
    {
        var peak = signature.Peaks[0];
        float[][] images = [.. members.Spread(Images).Select(place => Amplitudes(view[place], peak))];
        float[][] usable = Array.FindAll(images, cells => cells.Length >= Cells);
        float evenness = usable.Select(Evenness).Median(), sameness = Evenness([.. usable.Select(cells => cells.Median())]);
        return evenness < Thresholds.SurelyEvenWave
            && (evenness * sameness < Thresholds.EvenWave || LookAlikes.AreOnePicture(view, members));
    }

    // The lower quartile over the upper.
    private static float Evenness(float[] values)
    {
        Array.Sort(values);
        return values.Length == 0 ? 1 : values[values.Length / 4] / (values[values.Length * 3 / 4] + 1e-6f);
    }

    // The wave's amplitude in each cell of a grid. Nothing can be added to white, so cells that are partly white are left out.
    private static float[] Amplitudes(Picture picture, Peak peak)
    {
        var (height, width, size) = (picture.Shape.Height, picture.Shape.Width, picture.Shape.PlaneSize);
        float[] planes = YCbCr.FromRgb([.. picture.WithChannels(3).Pixels.Select(level => (float)level)], 3);
        float[] plane = planes[(peak.Plane * size)..][..size], detail = new float[size];
        var inner = new Box(1, 1, height - 2, width - 2);
        foreach (int at in inner.Pixels.Select(pixel => pixel.Row * width + pixel.Column))
        {
            detail[at] = plane[at] - (plane[at - 1] + plane[at + 1] + plane[at - width] + plane[at + width]) / 4;
        }

        var cells = new (Complex Sum, float Weight, int Pixels, int Whites)[Cells * Cells];
        foreach (var (row, column) in inner.Pixels)
        {
            // Smooth places count most, since the picture's own edges have every frequency.
            int at = row * width + column;
            float energy = FineDetail.RoundingNoise;
            for (int near = 0; near < 9; near++)
            {
                energy += MathF.Pow(detail[at + (near / 3 - 1) * width + near % 3 - 1], 2) / 9;
            }

            float weight = 1 / MathF.Sqrt(energy);
            double phase = 2 * Math.PI * (peak.Frequency.Vertical * row + peak.Frequency.Horizontal * column);
            ref var cell = ref cells[(row - 1) * Cells / inner.Height * Cells + (column - 1) * Cells / inner.Width];
            cell = (cell.Sum + Complex.FromPolarCoordinates(weight * detail[at], phase), cell.Weight + weight, cell.Pixels + 1,
                cell.Whites + (planes[at] >= White ? 1 : 0));
        }

        return [.. cells.Where(cell => 2 * cell.Whites < cell.Pixels).Select(cell => (float)cell.Sum.Magnitude / cell.Weight)];
    }
}
