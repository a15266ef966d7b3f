using UPure.Experiments;
using UPure.Sdk;
using UPure.Sdk.Registration;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Declares each stage with all that decides its output and with nothing else, so that equal work is shared.</summary>
internal sealed class StagePlanner(PluginCatalog catalog, PluginInputs plugins)
{
    private readonly Dictionary<TrainingOptions, Input> trainings = [];
    private readonly Dictionary<(PluginChoice, WeightsOptions, IReadOnlyList<string>), string?> classOrders = [];

    /// <summary>Each step's inputs include the step before, so chains share their prefixes.</summary>
    public StagedJob Of(Job job, DataRecord data)
    {
        var staging = new Staging(job, data);
        AddAttack(staging);
        if (job is { Algorithm: { } algorithm, Metrics.Audit: true })
        {
            AddAudit(staging, AddTraining(staging, plugins.Of(algorithm)));
        }

        AddPoolSteps(staging);
        AddMeasure(staging);
        if (job.Algorithm is not null)
        {
            AddModelSteps(staging);
        }

        return staging.Staged;
    }

    private void AddAttack(Staging staging)
    {
        var (job, data, staged) = (staging.Job, staging.Data, staging.Staged);
        if (job is not { Attack: { } attack, Poison: { } options })
        {
            return;
        }

        staged.Classifier = NeedsClassifier(options, data)
            ? staging.Add(new(StageKind.Classify, [staging.Pixels, staging.Seed, .. AttackerPlugins()]) { Step = 0 })
            : null;
        object? target = data.Classes.Count > 0 ? options.TargetIn(data.Classes) : options.Target;
        var trigger = Input.All(plugins.Of(attack), Input.Of("attack.target", target));
        var poison = Input.All(
            trigger, Input.Of("attack.rate", options.Rate), Input.Of("attack.source", options.Source),
            plugins.OfFile(options.Indices), Input.Of(staged.Classifier));
        if (attack.Is<IPoisoner>())
        {
            staged.Surrogate = job.Needs.Surrogate
                ? staging.Add(
                    new(StageKind.Surrogate, [staging.Pixels, staging.Seed, staging.Flip, .. AttackerPlugins()]) { Step = 0 })
                : null;
            Input[] surrogate = job.Needs.Surrogate ? AttackerPlugins() : [];
            staged.Poison = staging.Add(new(StageKind.Poison, [staging.Split, poison, staging.Flip, .. surrogate])
            {
                Step = 0,
                UsesTorch = job.Needs.Torch,
                Needs = Present(staged.Classifier, staged.Surrogate),
            });
            trigger = poison = Input.Of(staged.Poison);
        }

        staging.Trigger = trigger;

        // At rate 0 the pool is clean, so one training serves every attack.
        if (options.Rate > 0)
        {
            (staging.Poison, staging.PoolStage) = (poison, staged.Poison ?? staged.Classifier);
        }
    }

    private void AddPoolSteps(Staging staging)
    {
        for (; staging.Defense is { IsOnPool: true } defense; staging.Step++)
        {
            var edit = plugins.Of(defense.Choice).With(staging.Flip).With(staging.Trusted);
            StageId? undefended = defense.Needs.Model ? AddTraining(staging, plugins.Of(staging.Job.Algorithm!)) : null;
            if (defense.Filter is { } filter)
            {
                staging.PoolStage = staging.AddStep(new(StageKind.Filter, [.. staging.Pool, edit, Input.Of(undefended)])
                {
                    Step = staging.Step,
                    UsesTorch = defense.Needs.Torch,
                    Needs = Present(undefended ?? staging.PoolStage),
                    Model = undefended,
                });
                edit = Input.All(Input.Of(staging.PoolStage), Input.Of($"{defense.Name}.drop", filter.Drop));
            }
            else if (defense.Needs.Torch)
            {
                staging.PoolStage = staging.AddStep(
                    new(StageKind.Fit, [.. staging.Pool, edit]) { Step = staging.Step, Needs = Present(staging.PoolStage) });
            }

            staging.Edits = staging.Edits is null ? edit : Input.All(staging.Edits, edit);
        }
    }

    private void AddMeasure(Staging staging)
    {
        var job = staging.Job;
        if (staging.Edits is null && staging.Trigger is null && job.Algorithm is not null)
        {
            return;
        }

        var purifiers = job.Defenses.Where(defense => defense.Kind == DefenseKind.Purifier).ToList();
        var metrics = purifiers.Count == 0
            ? null
            : Input.All(Input.Of("metrics.sigma", job.Metrics.Sigma), plugins.OfFile(job.Metrics.Fid));
        staging.Add(new(StageKind.Measure, [.. staging.Pool, metrics])
        {
            Step = staging.Step,
            UsesTorch = purifiers.Exists(purifier => purifier.Needs.Torch || job.Metrics.Fid is not null),
            Needs = Present(staging.PoolStage),
        });
    }

    private void AddModelSteps(Staging staging)
    {
        var algorithm = plugins.Of(staging.Job.Algorithm!);
        for (; staging.Defense is { Kind: DefenseKind.Training } defense; staging.Step++)
        {
            algorithm = Input.All(algorithm, plugins.Of(defense.Choice).With(staging.Trusted));
        }

        StageId model = AddTraining(staging, algorithm), last = model;
        for (; staging.Defense is { CleanData: { } clean } defense; staging.Step++)
        {
            Input[] inputs =
            [
                Input.Of(last),
                plugins.Of(defense.Choice).With(staging.WithoutVictims(clean)),
                Input.Of($"{defense.Name}.clean_source", clean.CleanSource),
                Input.Of($"{defense.Name}.clean_share", clean.CleanShare),
            ];
            last = staging.AddStep(defense.Kind == DefenseKind.Repair
                ? new(StageKind.Repair, inputs) { Step = staging.Step, Needs = [last], Model = model }
                : new(StageKind.Guard, [.. inputs, staging.Trigger])
                {
                    Step = staging.Step,
                    Needs = Present(last, staging.Staged.Poison),
                    Model = model,
                });
            model = defense.Kind == DefenseKind.Repair ? last : model;
        }

        if (staging.Job.Metrics.Audit)
        {
            AddAudit(staging, model);
        }

        staging.Add(new(StageKind.Evaluate, Input.Of(last), staging.Trigger)
        {
            Step = staging.Step,
            Needs = Present(last, staging.Staged.Poison),
            Model = model,
        });
    }

    private void AddAudit(Staging staging, StageId model)
    {
        var scan = PluginSettings.Resolve(catalog, PluginKind.Defense, "trigger-scan", []);
        staging.Add(new(StageKind.Audit, Input.Of(model), plugins.Of(AuditStage.Outliers(catalog)), plugins.Of(scan))
        {
            Step = staging.Step,
            Needs = [model],
            Model = model,
        });
    }

    private StageId AddTraining(Staging staging, Input algorithm) =>
        staging.Add(
            new(StageKind.Train, [.. staging.Pool, algorithm, ModelOf(staging.Job, staging.Data), TrainingOf(staging.Job)])
            {
                Step = staging.Step,
                Needs = Present(staging.PoolStage),
            });

    private Input ModelOf(Job job, DataRecord data)
    {
        var (model, weights) = (plugins.Of(job.Model!), job.Weights);
        var given = weights is { Weights: null, Normalization: null }
            ? model
            : Input.All(model, plugins.OfFile(weights.Weights), Input.Of("model.normalization", weights.Normalization));
        if (!classOrders.TryGetValue((job.Model!, weights, data.Classes), out string? order) && data.Classes.Count > 0)
        {
            order = GivenWeights.ClassOrder(job, data.Classes) is { } labels ? string.Join(' ', labels) : null;
            classOrders[(job.Model!, weights, data.Classes)] = order;
        }

        return weights.WeightsKey is null && order is null
            ? given
            : Input.All(given, Input.Of("model.weights_key", weights.WeightsKey), Input.Of("the order of classes", order));
    }

    private Input TrainingOf(Job job) => trainings.TryGetValue(job.Training!, out var known) ? known : trainings[job.Training!] =
        Input.All([.. job.Params
            .Where(param => param.Key.StartsWith("training.", StringComparison.Ordinal))
            .OrderBy(param => param.Key, StringComparer.Ordinal)
            .Select(param => Input.All(Input.Of(null, param.Key), Input.Of(param.Key, param.Value)))]);

    /// <summary>
    /// The attacker's model and algorithm. Released keys lack them, so each counts from its second revision on.
    /// </summary>
    private Input[] AttackerPlugins() =>
    [
        .. from own in AttackerModel.Plugins
           where catalog.Find(own.Kind, own.Name)!.Revision > 1
           select plugins.Of(PluginSettings.Resolve(catalog, own.Kind, own.Name, [])),
    ];

    private static bool NeedsClassifier(PoisonOptions poison, DataRecord data) =>
        data.Unlabeled > 0 && poison is { Rate: > 0, Source: PoisonSource.Target, Indices: null }
        && (data.Classes.Count == 0 || poison.TargetIn(data.Classes) is not null);

    private static StageId[] Present(StageId? first, StageId? second = null) => (first, second) switch
    {
        ({ } one, { } other) => [one, other],
        _ => (first ?? second) is { } only ? [only] : [],
    };

    /// <summary>A job, and what the stages declared so far have made of it.</summary>
    private sealed class Staging(Job job, DataRecord data)
    {
        public Job Job => job;

        public DataRecord Data => data;

        public StagedJob Staged { get; } = new();

        public Input Pixels { get; } = Input.Of(InputNames.Data, data.Digest);

        public Input Seed { get; } = Input.Of("seed", job.Seed);

        public Input Split => field ??= Input.All(Pixels, Input.Of("dataset.labels", job.Split.Labels), Seed);

        /// <summary>Steps take their views as the training does.</summary>
        public Input Flip { get; } = Input.Of("training.flip", job.Training?.Flip == false ? "unflipped" : null);

        /// <summary>A defense of the pool gets fewer labeled images than the training, where that has all.</summary>
        public Input Trusted { get; } = Input.Of("trusted images", job.Split.PoisonsLabeled(data.Unlabeled) ? "a tenth" : null);

        /// <summary>What is put on test images.</summary>
        public Input? Trigger { get; set; }

        /// <summary>What is put into the pool.</summary>
        public Input? Poison { get; set; }

        /// <summary>The filters and purifiers so far.</summary>
        public Input? Edits { get; set; }

        public Input?[] Pool => [Split, Poison, Edits];

        /// <summary>The last stage that stores something of the pool.</summary>
        public StageId? PoolStage { get; set; }

        public int Step { get; set; }

        public DefenseStep? Defense => Step < job.Defenses.Count ? job.Defenses[Step] : null;

        /// <summary>A repair's or guard's source of clean images loses the poisoned images' originals, where it has them.</summary>
        public Input WithoutVictims(CleanDataOptions clean) => Input.Of(
            "clean images",
            Poison is not null && (Trusted.Text.Length > 0 || clean.CleanSource == CleanSource.Train) ? "without victims" : null);

        /// <summary>The undefended training, and its audit, may be asked for twice.</summary>
        public StageId Add(JobStage stage)
        {
            if (!Staged.Stages.Exists(earlier => earlier.Id == stage.Id))
            {
                Staged.Stages.Add(stage);
            }

            return stage.Id;
        }

        public StageId AddStep(JobStage stage) => Staged.Steps[Step] = Add(stage);
    }
}
