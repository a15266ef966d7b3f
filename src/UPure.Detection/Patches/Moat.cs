namespace UPure.Detection;

/// <summary>
/// Copies of a patch lie close to it, and then nothing comes for a long way. Natural look-alikes of a window get ever more
/// numerous with the distance.
/// </summary>
internal static class Moat
{
    public const int LeastCopies = 6;

    /// <summary>Grey levels a pixel, beyond which nothing is a copy and nothing need be known.</summary>
    public const float Farthest = 16, Horizon = Ratio * Farthest + Width;

    private const float Ratio = 1.6f, Width = 3.5f;

    // Of the patch's contrast. Farther off, any even area would do as well as a copy.
    private const float Likeness = 0.4f;

    /// <summary>The distance up to which images hold a copy; null if no group stands apart.</summary>
    /// <param name="view">The images.</param>
    /// <param name="stamp">The patch.</param>
    /// <param name="matches">How close the images come to it.</param>
    public static float? Radius(View view, Stamp stamp, IEnumerable<Match> matches)
    {
        float farthest = Math.Min(Farthest, Likeness * stamp.Contrast);
        Match[] near =
        [
            .. matches.Where(match => match.Distance <= Horizon)
                .OrderBy(match => match.Distance)
                .DistinctBy(match => view.Families[match.Place]),
        ];
        (int Copies, float Radius, int Lead) best = default;
        for (int copies = LeastCopies, beyond = 0; copies <= near.Length && near[copies - 1].Distance <= farthest; copies++)
        {
            float inner = near[copies - 1].Distance, outer = Ratio * inner + Width;
            while (beyond < near.Length && near[beyond].Distance <= outer)
            {
                beyond++;
            }

            int lead = copies - LeastCopies + 1 - 3 * (beyond - copies);
            best = lead > best.Lead ? (copies, (inner + outer) / 2, lead) : best;
        }

        var places = near.Take(best.Copies).Select(match => match.Place);
        // If nearly all images come close to it and few hold it exactly, it is just a common shape.
        bool common = 4 * best.Copies > 3 * view.Count && best.Radius > stamp.Contrast / 4;
        return !common && view.Distinct(places, LeastCopies).Count == LeastCopies ? best.Radius : null;
    }
}
