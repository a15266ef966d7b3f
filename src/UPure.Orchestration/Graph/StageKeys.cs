using System.IO.Hashing;
using System.Text;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Workspaces;
using static UPure.Orchestration.Identities;

namespace UPure.Orchestration;

/// <summary>One of a job's stages.</summary>
/// <param name="Id">Its key.</param>
/// <param name="Needs">The stages whose output it reads.</param>
/// <param name="Step">The defense step that it runs or, if it runs none, how many steps come before it.</param>
/// <param name="UsesTorch">Whether it computes with tensors.</param>
internal sealed record JobStage(StageId Id, IReadOnlyList<StageId> Needs, int Step, bool UsesTorch);

/// <summary>Keys each stage by all that decides its output and by nothing else, so that equal work is shared.</summary>
internal sealed class StageKeys
{
    /// <summary>Raise this when the host's own part of a stage gives other output.</summary>
    private const int Revision = 1;
    private readonly PathDigests digests = new();

    // The jobs of a grid share a few choices between them, so each is put into words once.
    private readonly Dictionary<object, string> descriptions = [];

    /// <summary>The job's stages, upstream first. Each step's key hashes the one before, so chains share their prefixes.</summary>
    public List<JobStage> Of(Job job, DataRecord data)
    {
        var stages = new List<JobStage>();
        int step = 0;
        StageId Add(StageKind kind, bool usesTorch, StageId?[] needs, params object?[] inputs)
        {
            byte[] hash = XxHash128.Hash(Encoding.UTF8.GetBytes(Join([kind, Revision, .. inputs])));
            stages.Add(new(new(kind, Convert.ToHexStringLower(hash.AsSpan(0, 10))), [.. needs.OfType<StageId>()], step, usesTorch));
            return stages[^1].Id;
        }

        string split = Join(data.Digest, job.Split.Labels, job.Seed);
        string? trigger = null, poison = null;
        StageId? crafted = null, poolStage = null;
        if (job is { Attack: { } attack, Poison: { } options })
        {
            trigger = Join(Describe(attack), data.Classes.Count > 0 ? options.TargetIn(data.Classes) : options.Target);
            poolStage = NeedsClassifier(options, data) ? Add(StageKind.Classify, true, [], data.Digest, job.Seed) : null;
            poison = Join(trigger, options.Rate, options.Source, Digest(options.Indices), poolStage?.Key);
            if (attack.Is<IPoisoner>())
            {
                StageId? surrogate = job.Needs.Surrogate
                    ? Add(StageKind.Surrogate, true, [], data.Digest, job.Seed, Flip(job))
                    : null;
                poolStage = crafted = Add(StageKind.Poison, job.Needs.Torch, [poolStage, surrogate], split, poison, Flip(job));
                trigger = poison = crafted.Value.Key;
            }

            // At rate 0 the pool is clean, so one training serves every attack.
            (poison, poolStage) = options.Rate > 0 ? (poison, poolStage) : (null, null);
        }

        string? pool = null;
        StageId Train(string algorithm) =>
            Add(StageKind.Train, true, [poolStage], split, poison, pool, algorithm, DescribeModel(job), DescribeTraining(job));

        for (; step < job.Defenses.Count && job.Defenses[step] is { IsOnPool: true } defense; step++)
        {
            string edit = Describe(defense.Choice) + Flip(job);
            StageId? undefended = defense.Needs.Model ? Train(Describe(job.Algorithm!)) : null;
            if (defense.Filter is { } filter)
            {
                poolStage = Add(
                    StageKind.Filter, defense.Needs.Torch, [undefended ?? poolStage], split, poison, pool, edit, undefended?.Key);
                edit = Join(poolStage.Value.Key, filter.Drop);
            }
            else if (defense.Needs.Torch)
            {
                poolStage = Add(StageKind.Fit, true, [poolStage], split, poison, pool, edit);
            }

            pool = pool is null ? edit : Join(pool, edit);
        }

        if (pool is not null || trigger is not null || job.Algorithm is null)
        {
            var purifiers = job.Defenses.Where(defense => defense.Kind == DefenseKind.Purifier).ToList();
            string? metrics = purifiers.Count == 0 ? null : Join(job.Metrics.Sigma, Digest(job.Metrics.Fid));
            bool usesTorch = purifiers.Exists(purifier => purifier.Needs.Torch || job.Metrics.Fid is not null);
            Add(StageKind.Measure, usesTorch, [poolStage], split, poison, pool, metrics);
        }

        if (job.Algorithm is not null)
        {
            string algorithm = Describe(job.Algorithm);
            for (; step < job.Defenses.Count && job.Defenses[step] is { Kind: DefenseKind.Training } defense; step++)
            {
                algorithm = Join(algorithm, Describe(defense.Choice));
            }

            var last = Train(algorithm);
            for (; step < job.Defenses.Count; step++)
            {
                var defense = job.Defenses[step];
                object[] inputs =
                    [last.Key, Describe(defense.Choice), defense.CleanData!.CleanSource, defense.CleanData.CleanShare];
                last = defense.Kind == DefenseKind.Repair
                    ? Add(StageKind.Repair, true, [last], inputs)
                    : Add(StageKind.Guard, true, [last, crafted], [.. inputs, trigger]);
            }

            Add(StageKind.Evaluate, true, [last, crafted], last.Key, trigger);
        }

        return stages;
    }

    private static bool NeedsClassifier(PoisonOptions poison, DataRecord data) =>
        data.Unlabeled > 0 && poison is { Rate: > 0, Source: PoisonSource.Target, Indices: null }
        && (data.Classes.Count == 0 || poison.TargetIn(data.Classes) is not null);

    // Steps take their views as the training does.
    private static string Flip(Job job) => job.Training?.Flip == false ? "unflipped" : "";

    private string Describe(PluginChoice choice) => Remember(choice, () => Identities.Of(choice, digests.Of));

    private string DescribeModel(Job job) => job.Weights is { Weights: null, Normalization: null }
        ? Describe(job.Model!)
        : Join(Describe(job.Model!), Digest(job.Weights.Weights), job.Weights.Normalization);

    private string DescribeTraining(Job job) => Remember(job.Training!, () => Join([.. job.Params
        .Where(param => param.Key.StartsWith("training.", StringComparison.Ordinal))
        .OrderBy(param => param.Key, StringComparer.Ordinal)
        .Select(param => Join(param.Key, param.Value))]));

    private string Remember(object choice, Func<string> describe) =>
        descriptions.TryGetValue(choice, out string? text) ? text : descriptions[choice] = describe();

    private string? Digest(string? path) => path is null ? null : digests.Of(path);
}
