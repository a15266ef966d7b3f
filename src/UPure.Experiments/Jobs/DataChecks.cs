using UPure.Imaging;

namespace UPure.Experiments;

/// <summary>Checks the split and the attack against the data.</summary>
internal static class DataChecks
{
    public static IEnumerable<Problem> TooFewLabels(Section dataset, IReadOnlyList<string> classes) =>
        dataset.Bind(SplitOptions.Bind).Labels is int labels && labels < classes.Count
            ? [dataset.ProblemAt(
                "dataset.labels", $"{labels} labels do not cover {classes.Count} classes; use at least that many")]
            : [];

    /// <summary>Indices that were made for the whole pool would point at other images once some are held out.</summary>
    public static IEnumerable<Problem> ShiftedIndices(Job job) =>
        job is { Split.Validation: > 0 } and ({ Poison.Indices: not null }
            or { Attack.Plugin: { Name: "files", Fingerprint: "" } })
            ? [job.Sections[Slot.Dataset.Index].ProblemAt(
                "dataset.validation",
                "validation takes images out of the pool, so the attack's indices would name others; remove one of the two")]
            : [];

    /// <summary>
    /// The repairs that would find too few images to hold out, after the training. Without facts, those that find none.
    /// </summary>
    public static IEnumerable<Problem> TooFewHeldOut(Job job, DataFacts? facts)
    {
        var defense = job.Sections[Slot.Defense.Index];
        int? MostLeft(CleanDataOptions clean)
        {
            double given = clean.CleanSource == CleanSource.Train ? clean.CleanShare : 0;
            if (facts is null)
            {
                return job.Split.Labels is SplitOptions.All || given == 1 ? 0 : null;
            }

            int train = facts.TrainCounts.Sum(), victims = facts.Unlabeled == 0 ? job.Poison?.Count(train) ?? 0 : 0;
            return Math.Max(
                0, train - victims - Math.Max(job.Split.PerClass(facts.TrainCounts).Sum(), (int)Math.Round(given * train)));
        }

        return defense.HeldOut.Count == 0 ? [] :
            from link in defense.Steps
            where link.Step.CleanData is not null && defense.HeldOut.ContainsKey(link.Key)
            let need = defense.HeldOut[link.Key]
            let left = MostLeft(link.Step.CleanData!)
            where left < need.Count
            select defense.ProblemAt(
                $"{link.Key}.{need.Option}",
                $"this {need.Option} needs {need.Count} training images that are neither labeled nor the clean data, "
                + $"and there are at most {left}; lower dataset.labels or clean_share, or choose another {need.Option}");
    }

    /// <summary>The labeled images that a step gets beside the pool.</summary>
    public static int Trusted(Job job, DataFacts facts) => job.Split.Trusted(facts.Unlabeled).PerClass(facts.TrainCounts).Sum();

    public static IEnumerable<Problem> CannotAudit(Job job, DataFacts? facts) =>
        job is { Metrics.Audit: true, Algorithm: not null }
        && (facts is null ? job.Split.Labels as int? : Trusted(job, facts)) is < MetricOptions.FewestForAudit and var trusted
            ? [job.Sections[Slot.Metrics.Index].ProblemAt(
                "metrics.audit",
                $"an audit needs {MetricOptions.FewestForAudit} labeled images, and would get {trusted}; set dataset.labels to that many or more")]
            : [];

    /// <summary>A data set has been loaded by now, and has spoken for its own path.</summary>
    public static IEnumerable<Problem> MissingFiles(Section section) =>
        from file in section.Files
        where section.Slot != Slot.Dataset && !Path.Exists(file.Path)
        select section.ProblemAt(file.Key, $"there is no file {file.Path}; check the path");

    public static IEnumerable<Problem> Run(Job job, DataFacts facts)
    {
        var (dataset, attack) = (job.Sections[Slot.Dataset.Index], job.Sections[Slot.Attack.Index]);
        int[] labeled = job.Split.PerClass(facts.TrainCounts);
        bool sparesNone = job.Split.PoisonsLabeled(facts.Unlabeled);
        int[] spare = [.. facts.TrainCounts.Select((count, label) => sparesNone ? count : count - labeled[label])];
        var problems = TooFewLabels(dataset, facts.Classes).ToList();
        if (facts.Classes.Where((_, label) => facts.TrainCounts[label] == 0).FirstOrDefault() is { } empty)
        {
            problems.Add(dataset.ProblemAt(
                "dataset", $"the class {Names.Quote(empty)} has no training image; add some, or remove it"));
        }
        else if (job.Split.Labels is int labels && labels > facts.TrainCounts.Sum())
        {
            problems.Add(dataset.ProblemAt(
                "dataset.labels",
                $"there are not {labels} training images to label; use at most {facts.TrainCounts.Sum()}, or all"));
        }

        return job.Poison is { } poison
            ? [.. problems, .. CheckPoison(attack, poison, facts, problems.Count == 0 ? spare : null)]
            : problems;
    }

    private static IEnumerable<Problem> CheckPoison(Section attack, PoisonOptions poison, DataFacts facts, int[]? spare)
    {
        int? target;
        try
        {
            target = poison.TargetIn(facts.Classes);
        }
        catch (InputException fault)
        {
            return [attack.ProblemAt("attack.target", fault.Message)];
        }

        // Which images of an index file or of an unlabeled extra are in the target class is known only when the job runs.
        bool fromTarget = poison.Source == PoisonSource.Target && target is not null;
        if (spare is null || poison.Indices is not null || (fromTarget && facts.Unlabeled > 0))
        {
            return [];
        }

        int pool = facts.TrainCounts.Sum() + facts.Unlabeled;
        int supply = fromTarget ? spare[target!.Value] : spare.Sum() + facts.Unlabeled;
        if (poison.Count(pool) <= supply)
        {
            return [];
        }

        string source = fromTarget ? $"class {Names.Quote(facts.Classes[target!.Value])}" : "the pool";
        string most = Numbers.Format(Math.Floor(supply * 1e5 / pool) / 1e5);
        return
        [
            attack.ProblemAt(
                "attack.rate",
                $"a rate of {Numbers.Format(poison.Rate)} poisons {poison.Count(pool)} of {pool} images, "
                + $"but {source} has only {supply} without a label; "
                + $"use a rate of at most {most}{(fromTarget ? ", fewer labels, or source: any" : ", or fewer labels")}"),
        ];
    }
}
