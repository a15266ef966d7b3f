namespace UPure.Reporting;

/// <summary>The columns for outcomes that are all or nothing, and the notes that explain them.</summary>
internal static class HeldColumns
{
    public const string Note =
        "held: the seeds on which a backdoor took hold, on any class, of those whose model did not collapse.";

    public const string PairedNote =
        "stopped, opened: the pairs in which a backdoor took hold only with no defense, and only with the defense. " +
        "held p: McNemar's exact two-sided test of these two; it takes 6 such pairs to get below 0.05.";

    public static Cell P(double? value) => value is { } p ? new(p < 0.001 ? "<0.001" : Invariant($"{p:F3}"), p) : default(Cell);

    /// <summary>Whether any of the settings has a seed that can be judged.</summary>
    public static bool AddHeld(this TableBuilder<Setting> table, Grid grid)
    {
        if (!grid.Settings.Any(setting => grid.Holds(setting).Judged > 0))
        {
            return false;
        }

        if (grid.ForPrograms)
        {
            table.Add(Holds.Name, setting => grid.Holds(setting) is { Judged: > 0 } holds ? Cell.Of(holds.Held) : default);
            table.Add("held_n", setting => Cell.Of(grid.Holds(setting).Judged));
        }
        else
        {
            table.Add(Holds.Name, setting => grid.Holds(setting).Cell);
        }

        return true;
    }

    /// <summary>Whether any of the settings has a pair that can be judged.</summary>
    public static bool AddPairs(this TableBuilder<Setting> table, Grid grid)
    {
        if (!grid.Settings.Any(setting => grid.Comparison(setting).Judged > 0))
        {
            return false;
        }

        void Add(string heading, Func<Comparison, Cell> cellOf) =>
            table.Add(heading, setting => grid.Comparison(setting) is { Judged: > 0 } pairs ? cellOf(pairs) : default);

        if (grid.ForPrograms)
        {
            Add("held_pairs", pairs => Cell.Of(pairs.Judged));
            Add("held_in_both", pairs => Cell.Of(pairs.HeldInBoth));
        }

        Add("stopped", pairs => Cell.Of(pairs.Stopped));
        Add("opened", pairs => Cell.Of(pairs.Opened));
        Add(grid.ForPrograms ? "held_p" : "held p", pairs => P(pairs.HeldP));
        return true;
    }
}
