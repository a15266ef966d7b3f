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
    private const int Bands = 3, PerBand = 6, Neighbours = 256, MostSeeds = 64, RecurringSample = 200, RankBits = 8;

    // The mean twist of a window that is worth a look, in grey levels.
    private const int Calmest = 6;

    // Two copies lie farther from each other than from their patch.
    private const float SeedSlack = 1.4f;

    // Text has hundreds of windows with exact copies. One whose copies stay in one place must come before them.
    private const float InPlaceBoost = 4;

    private const float CloseShareOfContrast = 0.15f;

    private readonly View view;
    private readonly WindowKind kind;
    private readonly int side;
    private readonly Vector128<byte>[] windows;
    private readonly (int Place, int Busyness, int At)[] origins;
    private readonly float[] merits;
    private readonly bool wraps;

    /// <param name="view">The images.</param>
    /// <param name="nominees">For each of some of them, by <see cref="Nominate"/>.</param>
    /// <param name="kind">What they are windows of.</param>
    public BusyWindows(View view, Nominee[][] nominees, WindowKind kind)
    {
        (this.view, this.kind, side, wraps) = (view, kind, kind.Side, Plane.Wraps(kind.Plane));
        int count = nominees.Sum(image => image.Length), at = 0;
        (windows, origins) = (new Vector128<byte>[count], new (int, int, int)[count]);
        long[] keys = new long[count];
        foreach (var (image, own) in nominees.Index())
        {
            foreach (var (rank, nominee) in own.Index())
            {
                keys[at++] = (long)nominee.Busyness << 48 | Mix(nominee.Levels) << 32 | (uint)image << RankBits | (uint)rank;
            }
        }

        Array.Sort(keys);
        foreach (var (window, key) in keys.Index())
        {
            var nominee = nominees[(uint)key >> RankBits][key & ((1 << RankBits) - 1)];
            (windows[window], origins[window]) = (nominee.Levels, (nominee.Place, nominee.Busyness, nominee.At));
        }

        merits = new float[windows.Length];
        view.For(windows.Length, window => merits[window] = Merit(window));

        // Exact copies end up side by side.
        static long Mix(Vector128<byte> levels) =>
            (long)((levels.AsUInt64()[0] + 31 * levels.AsUInt64()[1]) * 0x9E3779B97F4A7C15 >> 48);
    }

    /// <summary>The share of the windows of which another image has a close copy.</summary>
    public float RecurringShare() => Enumerable.Range(0, windows.Length).ToArray().Spread(RecurringSample)
        .Select(window => Near(windows[window], CloseShareOfContrast * TemplateOf(windows[window]).Contrast))
        .Select(close => close.DistinctBy(near => view.Families[origins[near.Window].Place]).Skip(1).Any() ? 1f : 0)
        .DefaultIfEmpty()
        .Average();

    /// <summary>Adds the busiest windows of a plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Nominate(Plane plane, int place, WindowKind kind, List<Nominee> nominees)
    {
        var (twists, side) = (plane.Busyness(kind.Plane), kind.Side);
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
                nominees.Add(new(WindowAt(plane, best[rank].At, side), place, best[rank].Busyness, best[rank].At));
            }
        }
    }

    /// <summary>Windows of which several images nominated a copy, with those images. The most telling come first.</summary>
    /// <param name="isKnown">Whether an image's patch has been found already.</param>
    public IEnumerable<(PatchTemplate PatchTemplate, int[] Places)> Recurring(Func<int, bool> isKnown)
    {
        int[] order = [.. Enumerable.Range(0, windows.Length).Where(window => merits[window] > 0)];
        Array.Sort(Array.ConvertAll(order, window => -merits[window]), order);
        bool[] tried = new bool[windows.Length];
        foreach (int seed in order.Where(window => !tried[window] && !isKnown(origins[window].Place)).Take(MostSeeds))
        {
            view.Cancellation.ThrowIfCancellationRequested();

            // The median of its closest copies is rid of the noise that JPEG added to each.
            float farthest = SeedSlack * CopyRadius.Farthest(TemplateOf(windows[seed]).Contrast);
            var closest =
                Near(windows[seed], farthest).Take(Thresholds.LeastImages).Select(near => windows[near.Window]).ToList();
            byte[] levels = [.. Enumerable.Range(0, 16).Select(at => (byte)closest.Select(copy => (float)copy[at]).Median())];
            var template = TemplateOf(Vector128.Create(levels));
            var around = Near(Vector128.Create(levels), CopyRadius.Horizon(template.Contrast));
            var matches = around.ConvertAll(near => new Match(origins[near.Window].Place, default, near.Distance));
            float? radius = CopyRadius.Of(view, template, matches);
            float spent = radius ?? Math.Max(Thresholds.FarthestCopy / 2, 1.5f * around.Take(4).LastOrDefault().Distance);
            around.ForEach(near => tried[near.Window] |= near.Distance <= spent);
            if (radius is not null)
            {
                var copies = matches.Where(match => match.Distance <= radius).Select(match => match.Place);
                yield return (template, [.. copies.DistinctBy(place => view.Families[place])]);
            }
        }
    }

    /// <summary>
    /// Sets each image's rating to the busyness of its busiest window, which counts less in an image that is busy all over.
    /// </summary>
    public void RateImages(float[] ratings)
    {
        // The windows ascend by busyness.
        float[] calmest = new float[ratings.Length];
        foreach (var (place, busyness, _) in origins)
        {
            calmest[place] = calmest[place] > 0 ? calmest[place] : busyness;
            ratings[place] = busyness / MathF.Sqrt(calmest[place]);
        }
    }

    /// <summary>The share of the other images that have a window as busy as a patch's busiest.</summary>
    public float ShareAsBusy(PatchTemplate template, IReadOnlySet<int> members)
    {
        var plane = new Plane(template.Height, template.Width);
        template.Levels.CopyTo(plane.Values, 0);
        var own = new List<Nominee>();
        Nominate(plane, 0, kind, own);
        int busyness = own.Select(nominee => nominee.Busyness).DefaultIfEmpty().Max();
        var others = origins.Where(origin => !members.Contains(origin.Place));
        int asBusy = others.Where(origin => origin.Busyness >= Thresholds.NearlyAsBusy * busyness)
            .DistinctBy(origin => origin.Place).Count();
        return members.Count == view.Count ? 1 : (float)asBusy / (view.Count - members.Count);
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

    private PatchTemplate TemplateOf(Vector128<byte> levels) =>
        new(kind.Plane, side, side, [.. Enumerable.Range(0, side * side).Select(at => levels[at])]);

    // How busy a window is, over the distance to the third closest in other images.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Merit(int window)
    {
        int pixels = side * side, first = (int)(CopyRadius.Horizon(byte.MaxValue) * pixels), second = first, third = first;
        int start = Math.Max(0, window - Neighbours), family = view.Families[origins[window].Place];
        int exact = 0, inPlace = 0;
        var levels = windows[window];
        var others = windows.AsSpan(start..Math.Min(windows.Length, window + Neighbours));
        for (int other = 0; other < others.Length; other++)
        {
            int distance = Bytes.Distance(levels, others[other], wraps);
            if (distance <= pixels && start + other != window)
            {
                (exact, inPlace) = (exact + 1, inPlace + (origins[start + other].At == origins[window].At ? 1 : 0));
            }

            if (distance < third && view.Families[origins[start + other].Place] != family)
            {
                (first, second, third) =
                    (Math.Min(first, distance), Math.Clamp(distance, first, second), Math.Max(second, distance));
            }
        }

        float boost = third <= pixels && 2 * inPlace > exact ? InPlaceBoost : 1;
        return third > SeedSlack * Thresholds.FarthestCopy * pixels ? 0
            : boost * origins[window].Busyness / (third + 2f * pixels);
    }

    // Closest first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int Window, float Distance)> Near(Vector128<byte> levels, float farthest)
    {
        var near = new List<(int Window, float Distance)>();
        int pixels = side * side, limit = (int)(farthest * pixels);
        for (int window = 0; window < windows.Length; window++)
        {
            if (Bytes.Distance(levels, windows[window], wraps) is var distance && distance <= limit)
            {
                near.Add((window, (float)distance / pixels));
            }
        }

        near.Sort((one, other) => (one.Distance, one.Window).CompareTo((other.Distance, other.Window)));
        return near;
    }
}

/// <summary>Windows of 3 or 4 pixels a side, in one plane.</summary>
internal sealed record WindowKind(PlaneKind Plane, int Side);

/// <summary>A window's levels, row after row, its image, the sum of its twists, and where in its plane it starts.</summary>
internal readonly record struct Nominee(Vector128<byte> Levels, int Place, int Busyness, int At);
