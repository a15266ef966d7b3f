using MathNet.Numerics;

namespace UPure.Imaging;

/// <summary>Finds the groups of images that share a peak far more often than chance and natural textures allow.</summary>
internal static class PeakVote
{
    /// <summary>The least prominence that votes.</summary>
    public const float Faintest = 16;

    private const int Cells = 64, LeastImages = 3, MaxGroups = 8;
    private const double FalseAlarm = 1e-6;

    // A few images with a towering peak are as telling as many with a modest one. Each level has the share of clean images that
    // may reach it at one frequency, which is larger on the axes, where edges, stripes and resampling put their energy.
    private static readonly (float Prominence, double Share, double ShareOnAxis)[] Levels =
        [(Faintest, 6e-4, 6e-3), (24, 2e-4, 7e-4), (30, 1e-4, 3e-4), (40, 5e-5, 2e-4), (80, 3e-5, 1.5e-4)];

    /// <summary>Each group's image indices, the surest group first.</summary>
    public static List<int[]> Groups(Peak[][] peaks, int measured)
    {
        var remaining = peaks;
        var groups = new List<int[]>();
        while (groups.Count < MaxGroups && Surest(remaining, measured) is { } winner)
        {
            int[] members = [.. Enumerable.Range(0, peaks.Length).Where(image => remaining[image].Any(winner.IsMetBy))];
            groups.Add(members);

            // The group's other harmonics are no new pattern, not even in carriers that missed the winning peak.
            var isShared = Shared(members.Select(image => remaining[image]));
            remaining = [.. remaining.Select(
                image => image.Any(winner.IsMetBy) ? [] : Array.FindAll(image, peak => !isShared(peak)))];
        }

        return groups;
    }

    /// <summary>A test of whether a peak is one that a twentieth of a group has too.</summary>
    public static Predicate<Peak> Shared(IEnumerable<Peak[]> group)
    {
        Peak[][] members = [.. group];
        int[] votes = Tally(members, Faintest);
        return peak => votes[CellsNear(peak).ElementAt(4)] >= Math.Max(2, members.Length / 20);
    }

    private static Candidate? Surest(Peak[][] peaks, int measured) =>
    (
        from level in Levels
        let votes = Tally(peaks, level.Prominence)
        from cell in Enumerable.Range(0, votes.Length)
        where votes[cell] >= LeastImages
        let expected = Math.Max(measured * (IsNearAxis(cell) ? level.ShareOnAxis : level.Share), Usual(votes, cell))
        let chance = SpecialFunctions.GammaLowerRegularized(votes[cell], expected)
        where chance < FalseAlarm && votes[cell] >= 2.5 * expected
        orderby chance, votes[cell] descending
        select new Candidate(cell, level.Prominence)
    ).FirstOrDefault();

    private static bool IsNearAxis(int cell) => (cell % Cells + 2) % Cells <= 4 || (cell / Cells + 2) % Cells <= 4;

    private static int[] Tally(IEnumerable<Peak[]> peaks, float least)
    {
        int[] votes = new int[3 * Cells * Cells];
        IEnumerable<int> Ballot(Peak[] image) => image.Where(peak => peak.Prominence >= least).SelectMany(CellsNear).Distinct();
        foreach (int cell in peaks.Where(image => image.Length > 0).SelectMany(Ballot))
        {
            votes[cell]++;
        }

        return votes;
    }

    // Striped shirts and fences vote all along a line of the spectrum; a trigger votes at one point of it.
    private static float Usual(int[] votes, int cell)
    {
        int plane = cell / (Cells * Cells), row = cell / Cells % Cells, column = cell % Cells;
        (int Down, int Right)[] sides = [(1, 0), (-1, 0), (0, 1), (0, -1)];
        float VotesAt(int down, int right) => votes[Cell(plane, row + down, column + right)];
        return sides.Max(side => Enumerable.Range(4, 3).Select(step => VotesAt(step * side.Down, step * side.Right)).Median());
    }

    // The 3×3 cells around the peak, its own being the fifth, then those around its mirror image.
    private static IEnumerable<int> CellsNear(Peak peak) =>
        from sign in new[] { 1, -1 }
        from near in Enumerable.Range(0, 9)
        select Cell(
            peak.Plane,
            sign * (int)Math.Round(peak.Frequency.Vertical * Cells) + near / 3 - 1,
            sign * (int)Math.Round(peak.Frequency.Horizontal * Cells) + near % 3 - 1);

    private static int Cell(int plane, int row, int column) =>
        (plane * Cells + (row + Cells) % Cells) * Cells + (column + Cells) % Cells;

    /// <summary>A cell of the spectrum, and the level at which it won.</summary>
    private sealed record Candidate(int Cell, float Prominence)
    {
        public bool IsMetBy(Peak peak) => peak.Prominence >= Prominence && CellsNear(peak).Contains(Cell);
    }
}
