using System.Globalization;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Adds to a data set's record what a job makes of it: its labels, its target and its weights.</summary>
internal sealed class JobAccounts(IServiceProvider services)
{
    // Most jobs of a grid differ in other things.
    private readonly Dictionary<object, DataRecord> records = [];
    private readonly Dictionary<object, (List<string> Notes, List<string> Warnings)> weights = [];

    public DataRecord Of(Job job, DataRecord data, DataFacts facts)
    {
        object model = (data, job.Model is null ? null : DataLoader.KeyOf(job.Model), job.Weights, job.Training?.Steps == 0);
        object key = (model, job.Split, job.Poison?.Target, job.Attack is null ? null : DataLoader.KeyOf(job.Attack));
        if (records.TryGetValue(key, out var known))
        {
            return known;
        }

        var (notes, warnings) = !GivenWeights.Exist(job) ? ([], [])
            : weights.TryGetValue(model, out var examined) ? examined
            : weights[model] = GivenWeights.Examine(job, facts, services);
        int[] labeled = job.Split.PerClass(facts.TrainCounts);
        int? target = job.Poison?.TargetIn(data.Classes);
        string[] poisonNotes = job.Attack?.Is<IChoosesVictims>() == false && job.Split.PoisonsLabeled(data.Unlabeled)
            ? ["Every image is labeled, so the attack poisons copies of some in the unlabeled pool. The labeled ones stay clean."]
            : [];
        string?[] doubts = [FewLabels(job, data, labeled.Sum()), NumberForName(job, data.Classes, target),
            AttackChecks.Doubt(job, facts, services)];
        return records[key] = data with
        {
            LabeledCounts = labeled,
            Target = target is { } label ? data.Classes[label] : null,
            Notes = [.. data.Notes ?? [], .. poisonNotes, .. notes],
            Warnings = [.. data.Warnings ?? [], .. doubts.OfType<string>(), .. warnings],
        };
    }

    /// <summary>A benchmark's labels are there to be hidden, but who has labeled images expects them to be used.</summary>
    private string? FewLabels(Job job, DataRecord data, int labeled) =>
        job is { Split.Labels: null, Training.Steps: > 0 } && labeled < data.Train
        && job.Dataset.Create<IDataset>(services).Classes is null
            ? FormattableString.Invariant($"Only {labeled:N0} of the {data.Train:N0} training images keep their label, ")
                + "since dataset.labels is unset. To train with every label, write labels: all under dataset."
            : null;

    private static string? NumberForName(Job job, IReadOnlyList<string> classes, int? target)
    {
        static int? NumberIn(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;
        if (target is not { } label || NumberIn(job.Poison!.Target) is not { } written)
        {
            return null;
        }

        string start = $"attack.target {job.Poison.Target} is the class '{classes[label]}', ";
        return classes[label] != job.Poison.Target.Trim()
            ? classes.FirstOrDefault(name => name != classes[label] && NumberIn(name) == written) is { } named
                ? $"{start}counting from 0. For the class named '{named}', write attack.target={named}."
                : null
            : written != label && written >= 0 && written < classes.Count && job.Poison.Target == $"{written}"
                ? $"{start}by its name. For the class number {written}, write attack.target={classes[written]}."
                : null;
    }
}
