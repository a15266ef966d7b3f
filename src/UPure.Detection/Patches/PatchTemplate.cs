using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json.Serialization;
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
internal sealed record PatchTemplate(PlaneKind Plane, int Height, int Width, byte[] Levels)
{
    /// <summary>The mean distance of its levels from their mean.</summary>
    [JsonIgnore]
    public float Contrast
    {
        get
        {
            float mean = Levels.Average(level => (float)level);
            return Levels.Average(level => Math.Abs(level - mean));
        }
    }

    /// <summary>Its distance from the even area that comes closest to it.</summary>
    [JsonIgnore]
    public float DistanceFromBlank
    {
        get
        {
            float median = Levels.Select(level => (float)level).Median();
            return Levels.Average(level => Math.Abs(level - median));
        }
    }

    /// <summary>Whether it is too irregular to be a piece of a line or an arc.</summary>
    [JsonIgnore]
    public bool IsRough => Levels.Length >= 16 && Thresholds.RoughPatch * Contrast < new Box(0, 0, Height - 1, Width - 1).Pixels
        .Select(pixel => pixel.Row * Width + pixel.Column)
        .Average(at => Math.Abs(Levels[at] + Levels[at + Width + 1] - Levels[at + 1] - Levels[at + Width]) / 2f);

    public Match ClosestIn(View view, int place)
    {
        var (spot, distance) = ClosestIn(view.Pieces(place));
        return new(place, spot, distance);
    }

    public (Spot Spot, float Distance) ClosestIn(Picture[] pieces)
    {
        (Spot Spot, float Distance) best = (default, byte.MaxValue);
        foreach (var (piece, picture) in pieces.Index())
        {
            var plane = Detection.Plane.Of(picture, Plane);
            var (at, sum) = Closest(plane);
            float distance = (float)sum / Levels.Length;
            best = distance < best.Distance ? (new(piece, at / plane.Width, at % plane.Width), distance) : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int At, int Sum) Closest(Plane plane)
    {
        (int At, int Sum) best = (0, ushort.MaxValue);
        Span<ushort> sums = stackalloc ushort[16];
        bool wraps = Detection.Plane.Wraps(Plane);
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
                        var gap = Bytes.Gap(levels, Vector128.Create(Levels[row * Width + column]), wraps);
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
