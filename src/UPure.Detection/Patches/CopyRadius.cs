namespace UPure.Detection;

/// <summary>
/// Copies of a patch lie close to it, and then comes a gap. Natural look-alikes of a window get ever more numerous with the
/// distance. Distances are in grey levels a pixel.
/// </summary>
internal static class CopyRadius
{
    /// <summary>The farthest that a copy of a patch with this contrast can lie.</summary>
    public static float Farthest(float contrast) =>
        Math.Min(Thresholds.FarthestCopy, Thresholds.FarthestShareOfContrast * contrast);

    /// <summary>Beyond this, a distance makes no difference.</summary>
    public static float Horizon(float contrast) => Thresholds.GapRatio * Farthest(contrast) + Thresholds.GapWidth;

    /// <summary>The distance up to which images hold a copy; null if no group stands apart.</summary>
    /// <param name="view">The images.</param>
    /// <param name="template">The patch.</param>
    /// <param name="matches">How close the images come to it.</param>
    public static float? Of(View view, PatchTemplate template, IEnumerable<Match> matches)
    {
        float contrast = template.Contrast, farthest = Farthest(contrast), horizon = Horizon(contrast);
        Match[] near =
        [
            .. matches.Where(match => match.Distance <= horizon)
                .OrderBy(match => match.Distance)
                .DistinctBy(match => view.Families[match.Place]),
        ];
        (int Copies, float Radius, int Evidence) best = default;
        int upToGapEnd = 0;
        for (int copies = Thresholds.LeastImages; copies <= near.Length && near[copies - 1].Distance <= farthest; copies++)
        {
            float gapStart = near[copies - 1].Distance, gapEnd = Thresholds.GapRatio * gapStart + Thresholds.GapWidth;
            while (upToGapEnd < near.Length && near[upToGapEnd].Distance <= gapEnd)
            {
                upToGapEnd++;
            }

            int spareCopies = copies - Thresholds.LeastImages + 1, inGap = upToGapEnd - copies;
            int evidence = spareCopies - Thresholds.CopiesForEachInGap * inGap;
            best = evidence > best.Evidence ? (copies, (gapStart + gapEnd) / 2, evidence) : best;
        }

        // If nearly all images come close to it and few hold it exactly, it is just a common shape.
        bool isCommon = 4 * best.Copies > 3 * view.Count && best.Radius > contrast / 4;
        bool matchesBlank = best.Radius >= template.DistanceFromBlank;
        return !isCommon && !matchesBlank && view.AreEnough(near.Take(best.Copies).Select(match => match.Place))
            ? best.Radius
            : null;
    }
}
