using System.IO.Hashing;
using System.Text;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Workspaces;
using static UPure.Orchestration.Identities;

namespace UPure.Orchestration;

/// <summary>Keys each stage by all that decides its output and by nothing else, so that equal work is shared.</summary>
internal sealed class StageKeys
{
    /// <summary>Raise this when the host's own part of a stage gives other output.</summary>
    private const int Revision = 1;
    private readonly PathDigests digests = new();

    // The jobs of a grid share a few choices between them, so each is put into words once.
    private readonly Dictionary<object, string> descriptions = [];

    /// <summary>The job's stages, upstream first.</summary>
    public List<StageId> Of(Job job, DataRecord data)
    {
        var stages = new List<StageId>();
        string Add(StageKind kind, params object?[] inputs)
        {
            byte[] hash = XxHash128.Hash(Encoding.UTF8.GetBytes(Join([kind, Revision, .. inputs])));
            stages.Add(new(kind, Convert.ToHexStringLower(hash.AsSpan(0, 10))));
            return stages[^1].Key;
        }

        string split = Join(data.Digest, job.Split.Labels, job.Seed);
        string? trigger = job.Attack is null
            ? null
            : Join(Describe(job.Attack), data.Classes.Count > 0 ? job.Poison!.TargetIn(data.Classes) : job.Poison!.Target);

        // At rate 0 the pool is clean, so one training serves every attack.
        string? poison = null;
        if (job.Poison is { Rate: > 0 } options)
        {
            string? classifier = NeedsClassifier(options, data) ? Add(StageKind.Classify, data.Digest, job.Seed) : null;
            poison = Join(trigger, options.Rate, options.Source, Digest(options.Indices), classifier);
        }

        string? purifier = job.Defense?.Is<IPurifier>() == true ? Describe(job.Defense) : null;
        if (purifier is not null || trigger is not null || job.Algorithm is null)
        {
            string? metrics = purifier is null ? null : Join(job.Metrics.Sigma, Digest(job.Metrics.Fid));
            Add(StageKind.Measure, split, poison, purifier, metrics);
        }

        if (job.Algorithm is not null)
        {
            string model = Add(
                StageKind.Train, split, poison, purifier, Describe(job.Algorithm), Describe(job.Model!), DescribeTraining(job));
            if (job.CleanData is { } clean)
            {
                model = Add(StageKind.Repair, model, Describe(job.Defense!), clean.CleanSource, clean.CleanShare);
            }

            Add(StageKind.Evaluate, model, trigger);
        }

        return stages;
    }

    private static bool NeedsClassifier(PoisonOptions poison, DataRecord data) =>
        data.Unlabeled > 0 && poison is { Source: PoisonSource.Target, Indices: null };

    private string Describe(PluginChoice choice) => Remember(choice, () => Identities.Of(choice, digests.Of));

    private string DescribeTraining(Job job) => Remember(job.Training!, () => Join([.. job.Params
        .Where(param => param.Key.StartsWith("training.", StringComparison.Ordinal))
        .OrderBy(param => param.Key, StringComparer.Ordinal)
        .Select(param => Join(param.Key, param.Value))]));

    private string Remember(object choice, Func<string> describe) =>
        descriptions.TryGetValue(choice, out string? text) ? text : descriptions[choice] = describe();

    private string? Digest(string? path) => path is null ? null : digests.Of(path);
}
