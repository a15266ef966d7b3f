namespace UPure.Reporting;

/// <summary>A defense beside none, seed by seed. Jobs with one seed share their split, poison and first weights.</summary>
internal sealed class Comparison
{
    private readonly List<(JobState Job, JobState Undefended)> pairs;
    private readonly List<(bool Before, bool After)> outcomes;

    public Comparison(Grid grid, Setting setting)
    {
        pairs = [.. grid.Controls.Pairs(setting).Where(pair => pair.Undefended is not null)
            .Select(pair => (pair.Job, pair.Undefended!))];
        var controls = Setting.Group(pairs.Select(pair => pair.Undefended))
            .ConvertAll(other => (Setting: other, Caveats: Caveat.Find(other, grid.Controls)));
        var before = controls.ConvertAll(other => new Holds(other.Setting, grid.Controls, other.Caveats));
        Misleads = grid.Caveats(setting).Count > 0 || controls.Exists(other => other.Caveats.Count > 0);
        outcomes =
        [
            .. from pair in pairs
            let undefended = before.Select(holds => holds[pair.Undefended]).FirstOrDefault(held => held is not null)
            let defended = grid.Holds(setting)[pair.Job]
            where undefended is not null && defended is not null
            select (undefended.Value, defended.Value),
        ];
    }

    /// <summary>Whether a job on either side has a caveat.</summary>
    public bool Misleads { get; }

    /// <summary>The pairs in which both jobs can be judged.</summary>
    public int Judged => outcomes.Count;

    /// <summary>Of those, in how many a backdoor took hold only with no defense.</summary>
    public int Stopped => outcomes.Count(pair => pair is (true, false));

    /// <summary>And in how many only with the defense.</summary>
    public int Opened => outcomes.Count(pair => pair is (false, true));

    public int HeldInBoth => outcomes.Count(pair => pair is (true, true));

    public double? HeldP => Judged == 0 ? null : ExactTests.McNemar(Stopped, Opened);

    public double[] Differences(Metric metric) =>
        [.. pairs.Select(pair => metric.Of(pair.Job) - metric.Of(pair.Undefended)).OfType<double>()];

    public Summary? Difference(Metric metric) => Summary.Of(Differences(metric).Cast<double?>());
}
