using System.Numerics.Tensors;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// The edges that aligned pictures have in common, and what they look like. Straight lines near the sides, or a ring, are a
/// border. Strokes or a strip in one ink, on a part of the picture, are a watermark.
/// Anything else is taken for a trigger.
/// </summary>
internal sealed class SharedEdges
{
    public const int MostPictures = 40;

    private const int Cells = 8, SmallestMark = 7, LeastPictures = 5;

    // A step of this many grey levels counts half. Edges agree by their sign, so that a few strong ones do not decide.
    private const float SoftStep = 4;

    private readonly IReadOnlyList<Picture> pictures;
    private readonly int height, width;

    // The squared agreement on the step to the right and on the step down, less what chance gives.
    private readonly float[] across, down;

    // The mean signs of those steps.
    private readonly float[] acrossSigns, downSigns;
    private readonly int[] marks;

    /// <param name="pictures">Of one size.</param>
    /// <param name="others">Pictures without them, whose edges are not counted.</param>
    public SharedEdges(IReadOnlyList<Picture> pictures, IReadOnlyList<Picture> others)
    {
        (this.pictures, height, width) = (pictures, pictures[0].Shape.Height, pictures[0].Shape.Width);
        Plane[] lumas = [.. pictures.Select(Plane.Luma)], otherLumas = [.. others.Select(Plane.Luma)];
        (across, acrossSigns) = Agreement(lumas, otherLumas, 1);
        (down, downSigns) = Agreement(lumas, otherLumas, width);
        float least = Math.Max(0.15f, Math.Min(0.5f, 6f / pictures.Count));
        bool IsStrong(int at) => at >= 0 && at < across.Length && Math.Max(across[at], down[at]) >= least;
        marks = [.. Enumerable.Range(0, across.Length).Where(at => IsStrong(at) && Around(at).Count(IsStrong) >= 3)];
        Kind = marks.Length < SmallestMark || pictures.Count < LeastPictures ? FindingKind.Trigger
            : IsBorder() || IsRim() ? FindingKind.Border
            : IsWatermark() ? FindingKind.Watermark
            : FindingKind.Trigger;
    }

    public FindingKind Kind { get; }

    private float Energy => TensorPrimitives.Sum<float>(across) + TensorPrimitives.Sum<float>(down);

    /// <summary>Of some images of a view, at the largest size that shows them whole.</summary>
    public static SharedEdges Of(View view, IReadOnlyList<int> places)
    {
        var pictures = places.Spread(MostPictures).Select(view.Sharpest).GroupBy(SizeOf).MaxBy(same => same.Count())!;
        int[] rest = [.. Enumerable.Range(0, view.Count).Except(places)];
        var others = rest.Spread(MostPictures).Select(view.Sharpest).Where(picture => SizeOf(picture) == pictures.Key);
        return new([.. pictures], [.. others]);

        static (int, int) SizeOf(Picture picture) => (picture.Shape.Height, picture.Shape.Width);
    }

    /// <summary>Whether the shared edges pass through a rectangle.</summary>
    public bool Touches(int top, int left, int rows, int columns) =>
        marks.Any(at => (uint)(at / width - top + 1) <= rows + 1 && (uint)(at % width - left + 1) <= columns + 1);

    // Each value less the mean of the 7×7 around it.
    private static float[] HighPass(float[] values, ImageShape shape)
    {
        float[] Blurred(float[] source, int step, int length)
        {
            float[] blurred = new float[source.Length];
            for (int at = 0; at < source.Length; at++)
            {
                int position = at / step % length, first = Math.Max(-3, -position), last = Math.Min(3, length - 1 - position);
                for (int offset = first; offset <= last; offset++)
                {
                    blurred[at] += source[at + offset * step] / (last - first + 1);
                }
            }

            return blurred;
        }

        float[] detail = Blurred(Blurred(values, 1, shape.Width), shape.Width, shape.Height);
        TensorPrimitives.Subtract(values, detail, detail);
        return detail;
    }

    private (float[] Energy, float[] Signs) Agreement(Plane[] lumas, Plane[] others, int step)
    {
        var (mean, error) = MeanSign(lumas, step);
        var (usual, usualError) = MeanSign(others, step);
        float[] agreement = new float[height * width], signs = new float[height * width];
        for (int at = 0; at < mean.Length; at++)
        {
            // Only an edge that most of the other pictures have too is taken off, or their noise would be added everywhere.
            bool common = others.Length >= 12 && usual[at] * usual[at] > 16 * usualError[at];
            signs[at] = mean[at] - (common ? usual[at] : 0);
            agreement[at] = step == 1 && at % width == width - 1 ? 0 : signs[at] * signs[at] - error[at];
        }

        return (agreement, signs);
    }

    private (float[] Mean, float[] SquaredError) MeanSign(Plane[] lumas, int step)
    {
        int length = height * width - step;
        float[] mean = new float[length], squares = new float[length], levels = new float[length + step];
        float[] signs = new float[length], sizes = new float[length];
        foreach (var luma in lumas)
        {
            TensorPrimitives.ConvertTruncating<byte, float>(luma.Values.AsSpan(0, levels.Length), levels);
            TensorPrimitives.Subtract(levels.AsSpan(step), levels.AsSpan(0, length), signs);
            TensorPrimitives.Abs(signs, sizes);
            TensorPrimitives.Add(sizes, SoftStep, sizes);
            TensorPrimitives.Divide(signs, sizes, signs);
            mean.AsSpan().AddScaled(signs, 1f / lumas.Length);
            TensorPrimitives.MultiplyAdd(signs, signs, squares, squares);
        }

        int count = Math.Max(2, lumas.Length);
        return (mean, [.. squares.Zip(mean, (sum, average) => (sum / count - average * average) / (count - 1))]);
    }

    private IEnumerable<int> Around(int at) => Enumerable.Range(0, 9).Select(near => at + (near / 3 - 1) * width + near % 3 - 1);

    private bool IsBorder() =>
        OuterLines(down, downSigns, height, width, (row, column) => row * width + column)
        + OuterLines(across, acrossSigns, width, height, (column, row) => row * width + column) >= 0.75f * Energy;

    // The energy of the lines in the outer thirds that have one sign along most of their length.
    private static float OuterLines(float[] energy, float[] signs, int lines, int length, Func<int, int, int> placeOf) =>
    (
        from line in Enumerable.Range(0, lines)
        where 3 * Math.Min(line, lines - 2 - line) < lines
        let places = Enumerable.Range(0, length).Select(along => placeOf(line, along)).ToArray()
        let sum = places.Sum(at => energy[at])
        where MathF.Pow(places.Select(at => signs[at]).Median(), 2) > 0.4f * sum / length
        where Math.Abs(places.Sum(at => signs[at])) > 0.6f * places.Sum(at => Math.Abs(signs[at]))
        select sum
    ).Sum();

    // A ring around the middle, as round frames, plates and clock faces have.
    private bool IsRim()
    {
        const int Sectors = 16;
        (float Down, float Right) OffsetOf(int at) => ((at / width + 1f) / height - 0.5f, (at % width + 1f) / width - 0.5f);
        float RadiusOf(int at) => float.Hypot(OffsetOf(at).Down, OffsetOf(at).Right);
        int SectorOf(int at) => (int)(Sectors / 2 * (1 + float.Atan2Pi(OffsetOf(at).Down, OffsetOf(at).Right))) % Sectors;
        float radius = marks.Select(RadiusOf).Median();
        int[] ring = Array.FindAll(marks, at => Math.Abs(RadiusOf(at) - radius) <= 0.08f);
        return 4 * ring.Length >= 3 * marks.Length && 4 * ring.DistinctBy(SectorOf).Count() >= 3 * Sectors;
    }

    private bool IsWatermark()
    {
        int[] near = [.. marks.SelectMany(Around).SelectMany(Around).Where(at => (uint)at < across.Length).Distinct()];
        int cells = marks.Select(at => (at / width * Cells / height, at % width * Cells / width)).Distinct().Count();
        var (top, rows) = Extent(marks.Select(at => at / width));
        var (left, columns) = Extent(marks.Select(at => at % width));
        bool everywhere = 2 * cells > Cells * Cells
            || (rows >= Thresholds.LargestWatermark * height && columns >= Thresholds.LargestWatermark * width);
        if (everywhere || near.Sum(at => across[at] + down[at]) < 0.6f * Energy || Math.Max(rows, columns) < SmallestMark)
        {
            return false;
        }

        float[] mean = new float[3 * across.Length], levels = new float[mean.Length];
        foreach (var picture in pictures)
        {
            TensorPrimitives.ConvertTruncating<byte, float>(picture.WithChannels(3).Pixels, levels);
            mean.AsSpan().AddScaled(levels, 1f / pictures.Count);
        }

        float[] detail = HighPass(mean, new(3, height, width));
        float[][] inks =
            [.. Enumerable.Range(0, 3).Select(channel => Array.ConvertAll(near, at => detail[channel * across.Length + at]))];
        float[] ink = inks.MaxBy(channel => TensorPrimitives.SumOfSquares<float>(channel))!;
        float power = TensorPrimitives.SumOfSquares<float>(ink);
        bool oneInk = inks.Sum(channel => MathF.Pow(TensorPrimitives.Dot<float>(channel, ink), 2) / power)
            >= 0.9f * inks.Sum(channel => TensorPrimitives.SumOfSquares<float>(channel));

        // Strokes cover less than their ground, so their detail is lopsided; that of a random patch is not.
        bool strokes =
            Math.Abs(ink.Sum(value => value * value * value)) >= 0.2f * ink.Sum(value => Math.Abs(value * value * value));
        return oneInk
            && (Math.Max(rows, columns) >= 2.5 * Math.Min(rows, columns)
            || (strokes && Math.Max(rows, columns) >= Thresholds.SmallestLogo && !IsOpaque(top, left, rows, columns)));
    }

    // Whether the pictures agree on most of a rectangle's pixels, as they do under a patch.
    private bool IsOpaque(int top, int left, int rows, int columns)
    {
        Plane[] lumas = [.. pictures.Select(Plane.Luma)];
        return 2 * Enumerable.Range(0, rows * columns).Count(at =>
        {
            int[] levels = [.. lumas.Select(luma => (int)luma[top + at / columns, left + at % columns]).Order()];
            return levels[levels.Length * 3 / 4] - levels[levels.Length / 4] <= 20;
        }) > rows * columns;
    }

    // Without a few strays.
    private static (int First, int Length) Extent(IEnumerable<int> positions)
    {
        int[] sorted = [.. positions.Order()];
        int strays = sorted.Length / 40;
        return (sorted[strays], sorted[^(strays + 1)] - sorted[strays] + 1);
    }
}
