namespace UPure.Reporting;

/// <summary>What the pool adds to BA: a setting's two controls, on those of its seeds that have both.</summary>
/// <param name="LabelsAlone">The mean BA of the same model and labels with no pool.</param>
/// <param name="NoPoison">The mean BA with the whole pool and no poison.</param>
/// <param name="Own">The setting's own mean BA.</param>
internal sealed record PoolValue(double LabelsAlone, double NoPoison, double Own)
{
    /// <summary>Below this, throwing the pool away costs about as little as seeds differ by, and so wins any comparison.</summary>
    public const double LeastToRank = 0.1;

    public double Worth => NoPoison - LabelsAlone;

    /// <summary>The share of that worth which the setting keeps.</summary>
    public double? Kept => Worth > 0 ? (Own - LabelsAlone) / Worth : null;

    /// <summary>Null if a control is missing, or the setting does not use the pool.</summary>
    public static PoolValue? Of(Setting setting, Controls controls)
    {
        List<PoolValue> seeds =
        [
            .. from job in setting.Jobs
               where !Controls.IsSupervised(setting)
               let alone = SameSeed(controls.LabelsAlone(setting), job)
               let clean = SameSeed(controls.NoPoison(setting), job)
               let own = Metric.Ba.Of(job)
               where alone is not null && clean is not null && own is not null
               select new PoolValue(alone.Value, clean.Value, own.Value),
        ];
        return Mean(seeds);
    }

    public static PoolValue? Mean(IEnumerable<PoolValue?> values) => values.OfType<PoolValue>().ToList() is [_, ..] known
        ? new(known.Average(value => value.LabelsAlone), known.Average(value => value.NoPoison), known.Average(value => value.Own))
        : null;

    /// <summary>For each data set and recipe whose defenses are compared although its pool is worth too little.</summary>
    public static IEnumerable<(string Subject, string Text)> Warnings(Grid grid) =>
        from setting in grid.Settings
        where setting.IsDefended
        group Of(setting, grid.Controls) by (setting["dataset"], setting["algorithm"], Controls.Recipe(setting)) into recipe
        let value = Mean(recipe)
        where value is { Worth: < LeastToRank }
        select ($"{recipe.Key.Item2} on {recipe.Key.Item1}",
            $"the pool is worth too little to rank defenses by (BA {Metric.Ba.Text(value.NoPoison)}% with it, and "
            + $"{Metric.Ba.Text(value.LabelsAlone)}% from the labels alone). Dropping all of it would look like a good defense; "
            + "use fewer labels, more steps or another data set.");

    private static double? SameSeed(IEnumerable<Setting> controls, JobState job) => controls.SelectMany(control => control.Jobs)
        .Where(other => Setting.SeedOf(other) == Setting.SeedOf(job) && other.Record.Data.Digest == job.Record.Data.Digest)
        .Select(Metric.Ba.Of).FirstOrDefault(ba => ba is not null);
}
