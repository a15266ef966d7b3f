using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace UPure.Experiments;

/// <summary>Makes jobs of drafts, and keeps the first of equal ones.</summary>
internal sealed class JobList(Resolver resolver, Problems problems)
{
    private readonly OrderedDictionary<string, Job> jobs = [];

    public IReadOnlyList<Job> Jobs => jobs.Values;

    public void Add(Draft draft)
    {
        draft = WithAlgorithmForJudging(draft);
        var (defense, algorithm) = (resolver.Read(draft, Slot.Defense), resolver.Read(draft, Slot.Algorithm));
        bool trains = algorithm.Plugin is not null;
        bool Applies(Slot slot) => trains || (slot != Slot.Algorithm && slot != Slot.Model && slot != Slot.Training);

        // What has no effect in this job is checked all the same, if it is written.
        var sections =
            Slot.OfJob.Where(slot => Applies(slot) || !draft[slot].IsEmpty).Select(slot => resolver.Read(draft, slot)).ToList();
        sections.ForEach(section => problems.AddRange(section.Problems));
        if (!trains && !algorithm.LacksPlugin)
        {
            problems.AddRange(StepChecks.Untrained(defense));
        }

        sections.RemoveAll(section => !Applies(section.Slot));
        if (problems.All.Count > 0)
        {
            return;
        }

        string id = IdOf(sections);
        if (!jobs.ContainsKey(id))
        {
            jobs.Add(id, Build(id, sections));
            problems.AddRange([.. ModelChecks.Faults(jobs[id]), .. DataChecks.ShiftedIndices(jobs[id])]);
            problems.AddRange([.. DataChecks.TooFewHeldOut(jobs[id], facts: null), .. DataChecks.CannotAudit(jobs[id], facts: null)]);
        }
    }

    /// <summary>With 0 steps no algorithm runs, so none need be named for the weights to be judged.</summary>
    private Draft WithAlgorithmForJudging(Draft draft) =>
        draft[Slot.Algorithm].IsEmpty && !draft[Slot.Training].IsEmpty
        && resolver.Read(draft, Slot.Training).Parameters["training.steps"] is { Value: 0, Source.Value.Place: var place }
            ? draft.With(new(
                Slot.Algorithm, new(Slot.Algorithm.Name, place), new(place, "supervised", plain: true), Ranks.Base, null))
            : draft;

    private static string IdOf(List<Section> sections) => XxHash64
        .HashToUInt64(Encoding.UTF8.GetBytes(string.Concat(sections.Select(section => section.Meaning))))
        .ToString("x16", CultureInfo.InvariantCulture);

    private static Job Build(string id, List<Section> sections)
    {
        Section? Of(Slot slot) => sections.Find(section => section.Slot == slot);
        var (dataset, attack, defense) = (Of(Slot.Dataset)!, Of(Slot.Attack)!, Of(Slot.Defense)!);
        var values = new Dictionary<string, object>(sections.Sum(section => section.Values.Length));
        foreach (var section in sections)
        {
            Array.ForEach(section.Values, pair => values.Add(pair.Key, pair.Value));
        }

        return new()
        {
            Id = id,
            Params = values,
            Seed = (int)values[Slot.Seed.Name],
            Dataset = dataset.Plugin!,
            Split = dataset.Bind(SplitOptions.Bind),
            Attack = attack.Plugin,
            Poison = attack.Plugin is null ? null : attack.Bind(PoisonOptions.Bind),
            Needs = attack.Needs,
            Defenses = [.. defense.Steps.Select(link => link.Step)],
            Algorithm = Of(Slot.Algorithm)?.Plugin,
            Model = Of(Slot.Model)?.Plugin,
            Weights = Of(Slot.Model)?.Bind(WeightsOptions.Bind) ?? new(),
            Training = Of(Slot.Training)?.Bind(TrainingOptions.Bind),
            Metrics = Of(Slot.Metrics)!.Bind(MetricOptions.Bind),
            Sections = sections,
        };
    }
}
