using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>A rectangle of one colour in an image.</summary>
internal readonly record struct Block(int Place, Spot Spot, int Height, int Width, int Level);

/// <summary>
/// Finds patches of one colour, which have no busy window. What gives them away is their outline: a photograph has even areas,
/// but hardly an even rectangle with a step all round it.
/// </summary>
internal static class SolidBlocks
{
    private const int Side = 3, MostPerImage = 4, MostSizes = 4;

    // Fewer than one clean image in so many has a block of one size and brightness: anywhere, and at one place.
    private const int ImagesPerChance = 2000, ImagesPerChanceInPlace = 5000;

    // In grey levels: how uneven JPEG leaves a block, and the least step around a perfectly even one.
    private const int Roughest = 31, LeastStep = 8, SameLevel = 12;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Nominate(Plane luma, int place, int piece, List<Block> blocks)
    {
        ReadOnlySpan<byte> values = luma.Values;
        var (width, any) = (luma.Width, Vector128<byte>.AllBitsSet);
        for (int top = 0; top + Side <= luma.Height; top++)
        {
            for (int left = 0; left + Side <= width; left += 16)
            {
                // Upper left corners, sixteen at a time. The image's edge counts as a step.
                int at = top * width + left;
                Vector128<byte> corner = Bytes.Load(values, at), above = any, beside = any, low = corner, high = corner;
                for (int along = 0; along < Side && top > 0; along++)
                {
                    above = Vector128.Min(above, Bytes.Gap(corner, Bytes.Load(values, at - width + along)));
                }

                for (int along = 0; along < Side; along++)
                {
                    int start = at + along * width;
                    Vector128<byte> first = Bytes.Load(values, start), second = Bytes.Load(values, start + 1);
                    var third = Bytes.Load(values, start + 2);
                    var before = start > 0
                        ? Bytes.Load(values, start - 1)
                        : Vector128.Shuffle(first, Vector128<byte>.Indices - Vector128<byte>.One);
                    beside = Vector128.Min(beside, Bytes.Gap(corner, before));
                    low = Vector128.Min(Vector128.Min(low, first), Vector128.Min(second, third));
                    high = Vector128.Max(Vector128.Max(high, first), Vector128.Max(second, third));
                }

                var range = high - low;
                var step = Vector128.Min(above, left == 0 ? beside.WithElement(0, byte.MaxValue) : beside);
                uint corners = (Vector128.LessThanOrEqual(range, Vector128.Create((byte)Roughest))
                    & Vector128.GreaterThanOrEqual(step, range + range + Vector128.Create((byte)LeastStep)))
                        .ExtractMostSignificantBits();
                for (int lane = 0; corners != 0 && left + lane + Side <= width; lane++, corners >>= 1)
                {
                    int level = (low[lane] + high[lane]) / 2;
                    if ((corners & 1) != 0 && blocks.Count < MostPerImage
                        && Trace(luma, top, left + lane, level, range[lane]) is var (rows, columns))
                    {
                        blocks.Add(new(place, new(piece, top, left + lane), rows, columns, level));
                    }
                }
            }
        }
    }

    /// <summary>The blocks of one size and brightness that several images have, the largest group first.</summary>
    public static IEnumerable<Block[]> Recurring(View view, IReadOnlyList<Block> blocks)
    {
        var groups =
            from same in blocks.GroupBy(block => (block.Height, block.Width))
            let levels = same.CountBy(block => block.Level).ToList()
            let level = levels.MaxBy(one =>
                (levels.Where(other => Math.Abs(other.Key - one.Key) <= SameLevel).Sum(other => other.Value), one.Value)).Key
            let alike = same.Where(block => Math.Abs(block.Level - level) <= SameLevel)
                .DistinctBy(block => view.Families[block.Place]).ToArray()
            orderby alike.Length descending
            select alike;
        var largest = groups.Take(MostSizes + 1).ToList();

        // In drawings and screenshots such blocks come in all sizes.
        int usual = 2 * (largest.ElementAtOrDefault(MostSizes)?.Length ?? 0);
        foreach (var group in largest.Take(MostSizes))
        {
            Block[] inPlace = [.. group.GroupBy(block => block.Spot).MaxBy(same => same.Count())!];
            bool stays = 3 * inPlace.Length >= group.Length;
            var (copies, chance) = stays ? (inPlace, view.Count / ImagesPerChanceInPlace) : (group, view.Count / ImagesPerChance);
            if (copies.Length >= Math.Max(usual, Thresholds.LeastImages + chance)
                && view.Distinct(copies.Select(block => block.Place), Thresholds.LeastImages).Count == Thresholds.LeastImages)
            {
                yield return copies;
            }
        }
    }

    // The size of the block with this upper left corner; null if it has no step on its other sides.
    private static (int Height, int Width)? Trace(Plane luma, int top, int left, int level, int range)
    {
        int tolerance = range + Math.Min(range, 6) + 3, height = Side, width = Side;
        int largest = Math.Min(luma.Height, luma.Width) / 2 + 1;
        while (left + width < luma.Width && width <= largest && Differing(top, left + width, Side, 1) == 0)
        {
            width++;
        }

        while (top + height < luma.Height && height <= largest && Differing(top + height, left, 1, Side) == 0)
        {
            height++;
        }

        bool closed = Math.Max(height, width) <= Math.Min(largest, 2 * Math.Min(height, width))
            && Differing(top, left, height, width) <= height * width / 16
            && IsStep(top - 1, left, 1, width) && IsStep(top + height, left, 1, width)
            && IsStep(top, left - 1, height, 1) && IsStep(top, left + width, height, 1);

        // At the image's own corner, nothing has shown a step yet.
        tolerance = 2 * range + LeastStep;
        return closed
            && (top + left > 0 || Differing(height, 0, 1, width) + Differing(0, width, height, 1) == height + width)
                ? (height, width)
                : null;

        bool IsStep(int row, int column, int rows, int columns) =>
            (uint)row >= luma.Height || (uint)column >= luma.Width
            || 4 * Differing(row, column, rows, columns) > 3 * rows * columns;

        int Differing(int row, int column, int rows, int columns)
        {
            int count = 0;
            for (int at = 0; at < rows * columns; at++)
            {
                count += Math.Abs(luma[row + at / columns, column + at % columns] - level) > tolerance ? 1 : 0;
            }

            return count;
        }
    }
}
