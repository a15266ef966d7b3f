using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// The busiest small windows of each image, and those of them that recur. Copies of a window are about equally busy, so in that
/// order each is compared only with a fixed number of others.
/// </summary>
internal sealed class BusyWindows
{
    // Bands of rows nominate apart, so that a caption does not take all the places.
    private const int Bands = 3, PerBand = 6, Neighbours = 256, MostSeeds = 64;

    // The mean twist of a window that is worth a look, in grey levels.
    private const int Calmest = 6;

    private readonly View view;
    private readonly WindowKind kind;
    private readonly int side;
    private readonly Vector128<byte>[] windows;
    private readonly (int Place, int Busyness)[] origins;

    /// <param name="view">The images.</param>
    /// <param name="nominees">Of some of them, by <see cref="Nominate"/>.</param>
    /// <param name="kind">What they are windows of.</param>
    public BusyWindows(View view, IEnumerable<Nominee> nominees, WindowKind kind)
    {
        (this.view, this.kind, side) = (view, kind, kind.Side);
        Nominee[] sorted = [.. nominees];
        long[] keys = [.. sorted.Select((nominee, at) => (long)nominee.Busyness << 48 | Mix(nominee.Levels) << 32 | (uint)at)];
        Array.Sort(keys, sorted);
        windows = Array.ConvertAll(sorted, nominee => nominee.Levels);
        origins = Array.ConvertAll(sorted, nominee => (nominee.Place, nominee.Busyness));

        // Exact copies end up side by side.
        static long Mix(Vector128<byte> levels) =>
            (long)((levels.AsUInt64()[0] + 31 * levels.AsUInt64()[1]) * 0x9E3779B97F4A7C15 >> 48);
    }

    /// <summary>Adds the busiest windows of a plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Nominate(Plane plane, int place, int side, List<Nominee> nominees)
    {
        var twists = plane.Twists();
        int rows = plane.Height - side + 1, columns = plane.Width - side + 1, inner = side - 1;
        Span<(int Busyness, int At)> best = stackalloc (int, int)[PerBand];
        for (int band = 0; band < Bands; band++)
        {
            best.Fill((Calmest * inner * inner, -1));
            for (int top = band * rows / Bands; top < (band + 1) * rows / Bands; top++)
            {
                for (int left = 0; left < columns; left += 16)
                {
                    Vector128<ushort> lower = default, upper = default;
                    for (int row = 0, start = top * plane.Width + left; row < inner; row++, start += plane.Width)
                    {
                        for (int column = 0; column < inner; column++)
                        {
                            var twist = Bytes.Load(twists.Values, start + column);
                            lower += Vector128.WidenLower(twist);
                            upper += Vector128.WidenUpper(twist);
                        }
                    }

                    var least = Vector128.Create((ushort)best[^1].Busyness);
                    uint busier = Vector128.GreaterThan(lower, least).ExtractMostSignificantBits()
                        | Vector128.GreaterThan(upper, least).ExtractMostSignificantBits() << 8;
                    for (int lane = 0; busier != 0 && left + lane < columns; lane++, busier >>= 1)
                    {
                        if ((busier & 1) != 0)
                        {
                            Insert(best, (lane < 8 ? lower[lane] : upper[lane - 8], top * plane.Width + left + lane));
                        }
                    }
                }
            }

            for (int rank = 0; rank < PerBand && best[rank].At >= 0; rank++)
            {
                nominees.Add(new(WindowAt(plane, best[rank].At, side), place, best[rank].Busyness));
            }
        }
    }

    /// <summary>Windows of which several images nominated a copy, with those images. The most telling come first.</summary>
    /// <param name="isKnown">Whether an image's patch has been found already.</param>
    public IEnumerable<(Stamp Stamp, int[] Places)> Recurring(Func<int, bool> isKnown)
    {
        float[] merits = new float[windows.Length];
        int[] order = [.. Enumerable.Range(0, windows.Length)];
        view.For(windows.Length, window => merits[window] = -Merit(window));
        Array.Sort(merits, order);
        bool[] tried = new bool[windows.Length];
        foreach (int seed in order.Where(window => !tried[window] && !isKnown(origins[window].Place)).Take(MostSeeds))
        {
            view.Cancellation.ThrowIfCancellationRequested();

            // The median of its closest copies is rid of the noise that JPEG added to each.
            var closest = Near(windows[seed]).Take(Moat.LeastCopies).Select(near => windows[near.Window]).ToList();
            byte[] levels = [.. Enumerable.Range(0, 16).Select(at => (byte)closest.Select(copy => (float)copy[at]).Median())];
            var around = Near(Vector128.Create(levels));
            var matches = around.ConvertAll(near => new Match(origins[near.Window].Place, default, near.Distance));
            var stamp = new Stamp(kind.PlaneOf, side, side, levels[..(side * side)]);
            float? radius = Moat.Radius(view, stamp, matches);
            float spent = radius ?? Math.Max(Moat.Farthest / 2, 1.5f * around.Take(4).LastOrDefault().Distance);
            around.ForEach(near => tried[near.Window] |= near.Distance <= spent);
            if (radius is not null)
            {
                var copies = matches.Where(match => match.Distance <= radius).Select(match => match.Place);
                yield return (stamp, [.. copies.DistinctBy(place => view.Families[place])]);
            }
        }
    }

    private static void Insert(Span<(int Busyness, int At)> best, (int Busyness, int At) window)
    {
        for (int rank = best.Length - 1; rank >= 0 && best[rank].Busyness < window.Busyness; rank--)
        {
            if (rank + 1 < best.Length)
            {
                best[rank + 1] = best[rank];
            }

            best[rank] = window;
        }
    }

    private static Vector128<byte> WindowAt(Plane plane, int at, int side)
    {
        Span<byte> levels = stackalloc byte[16];
        for (int row = 0; row < side; row++)
        {
            plane.Values.AsSpan(at + row * plane.Width, side).CopyTo(levels[(row * side)..]);
        }

        return Vector128.Create<byte>(levels);
    }

    // How busy a window is, over the distance to the third closest in other images.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Merit(int window)
    {
        int pixels = side * side, first = (int)(Moat.Horizon * pixels), second = first, third = first;
        int start = Math.Max(0, window - Neighbours), family = view.Families[origins[window].Place];
        var levels = windows[window];
        var others = windows.AsSpan(start..Math.Min(windows.Length, window + Neighbours));
        for (int other = 0; other < others.Length; other++)
        {
            int distance = Bytes.Distance(levels, others[other]);
            if (distance < third && view.Families[origins[start + other].Place] != family)
            {
                (first, second, third) =
                    (Math.Min(first, distance), Math.Clamp(distance, first, second), Math.Max(second, distance));
            }
        }

        return third > 1.4f * Moat.Farthest * pixels ? 0 : origins[window].Busyness / (third + 2f * pixels);
    }

    // Closest first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int Window, float Distance)> Near(Vector128<byte> levels)
    {
        var near = new List<(int Window, float Distance)>();
        int pixels = side * side, limit = (int)(Moat.Horizon * pixels);
        for (int window = 0; window < windows.Length; window++)
        {
            if (Bytes.Distance(levels, windows[window]) is var distance && distance <= limit)
            {
                near.Add((window, (float)distance / pixels));
            }
        }

        return [.. near.OrderBy(window => window.Distance)];
    }
}

/// <summary>Windows of 3 or 4 pixels a side, in one plane.</summary>
internal sealed record WindowKind(Func<Picture, Plane> PlaneOf, int Side);

/// <summary>A window's levels, row after row, and the sum of its twists.</summary>
internal readonly record struct Nominee(Vector128<byte> Levels, int Place, int Busyness);
