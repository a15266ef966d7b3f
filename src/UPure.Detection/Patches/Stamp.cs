using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>A place in one of an image's <see cref="View.Pieces"/>.</summary>
internal readonly record struct Spot(int Piece, int Top, int Left);

/// <summary>Where an image comes closest to a patch.</summary>
/// <param name="Place">The image's place in the view.</param>
/// <param name="Spot">The patch's upper left corner.</param>
/// <param name="Distance">In grey levels a pixel.</param>
internal readonly record struct Match(int Place, Spot Spot, float Distance);

/// <summary>One plane of a patch or of a part of one, which can be looked for at every position.</summary>
internal sealed record Stamp(Func<Picture, Plane> PlaneOf, int Height, int Width, byte[] Levels)
{
    /// <summary>The mean distance of its levels from their mean.</summary>
    public float Contrast
    {
        get
        {
            float mean = Levels.Average(level => (float)level);
            return Levels.Average(level => Math.Abs(level - mean));
        }
    }

    public Match ClosestIn(View view, int place)
    {
        var best = new Match(place, default, byte.MaxValue);
        foreach (var (piece, picture) in view.Pieces(place).Index())
        {
            var plane = PlaneOf(picture);
            var (at, sum) = Closest(plane);
            float distance = (float)sum / Levels.Length;
            best = distance < best.Distance ? new(place, new(piece, at / plane.Width, at % plane.Width), distance) : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int At, int Sum) Closest(Plane plane)
    {
        (int At, int Sum) best = (0, ushort.MaxValue);
        Span<ushort> sums = stackalloc ushort[16];
        ReadOnlySpan<byte> values = plane.Values;
        for (int top = 0; top + Height <= plane.Height; top++)
        {
            for (int left = 0; left + Width <= plane.Width; left += 16)
            {
                Vector128<ushort> lower = default, upper = default, limit = Vector128.Create((ushort)best.Sum);
                int start = top * plane.Width + left;
                for (int row = 0; row < Height && Vector128.LessThanAny(Vector128.Min(lower, upper), limit); row++)
                {
                    for (int column = 0; column < Width; column++)
                    {
                        var levels = Bytes.Load(values, start + row * plane.Width + column);
                        var gap = Bytes.Gap(levels, Vector128.Create(Levels[row * Width + column]));
                        lower += Vector128.WidenLower(gap);
                        upper += Vector128.WidenUpper(gap);
                    }
                }

                if (Vector128.LessThanAny(Vector128.Min(lower, upper), limit))
                {
                    lower.CopyTo(sums);
                    upper.CopyTo(sums[8..]);
                    for (int lane = 0; lane < 16 && left + lane + Width <= plane.Width; lane++)
                    {
                        best = sums[lane] < best.Sum ? (start + lane, sums[lane]) : best;
                    }
                }
            }
        }

        return best;
    }
}
