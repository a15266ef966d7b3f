using UPure.Imaging;

namespace UPure.Experiments;

/// <summary>Checks the split and the attack against the data.</summary>
internal static class DataChecks
{
    public static IEnumerable<Problem> TooFewLabels(Section dataset, IReadOnlyList<string> classes) =>
        dataset.Bind(SplitOptions.Bind).Labels is { } labels && labels < classes.Count
            ? [dataset.ProblemAt(
                "dataset.labels", $"{labels} labels do not cover {classes.Count} classes; use at least that many")]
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
        int[] spare = [.. facts.TrainCounts.Select((count, label) => count - labeled[label])];
        var problems = TooFewLabels(dataset, facts.Classes).ToList();
        if (spare.Min() < 0)
        {
            int label = Array.IndexOf(spare, spare.Min());
            string remedy = facts.TrainCounts.Min() == 0
                ? "add images to the class, or remove it"
                : $"use at most {facts.TrainCounts.Min() * spare.Length} labels";
            problems.Add(dataset.ProblemAt(
                "dataset.labels",
                $"{labeled.Sum(count => (long)count)} labels need {labeled[label]} images of class "
                + $"{Names.Quote(facts.Classes[label])}, which has {facts.TrainCounts[label]}; {remedy}"));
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
