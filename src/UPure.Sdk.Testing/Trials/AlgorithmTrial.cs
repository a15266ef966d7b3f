using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk.Testing;

/// <summary>A few steps of plain gradient descent on an algorithm's loss.</summary>
internal sealed class AlgorithmTrial : IDisposable
{
    private const int Steps = 6;
    private const int Batch = 4;
    private const double LearningRate = 0.001;
    private const int DefendedPoolSize = 256;
    private readonly object plugin;
    private readonly IAlgorithm algorithm;
    private readonly ImageShape shape;
    private readonly TinyNetwork network;
    private readonly AlgorithmContext context;
    private readonly Func<TrainingStep, Tensor> lossOf;

    private AlgorithmTrial(object plugin, IAlgorithm algorithm, ImageShape shape)
    {
        this.plugin = plugin;
        this.algorithm = algorithm;
        this.shape = shape;
        network = new TinyNetwork(shape);
        context = new AlgorithmContext
        {
            LabeledCounts = [.. Enumerable.Repeat(Batch, Samples.Classes)],
            PoolSize = plugin is ITrainingDefense ? DefendedPoolSize : Math.Max(1, 2 * Batch * algorithm.Views.Ratio),
            FeatureCount = TinyNetwork.Width,
            Steps = Steps,
            Device = CPU,
        };
        lossOf = algorithm.Start(context);
    }

    private IEnumerable<nn.Module> Modules => context.Modules.Values.Prepend(network);

    public static void Run(IAlgorithm algorithm, Trial trial, Outcome outcome) => Run(algorithm, _ => algorithm, trial, outcome);

    public static void Run(ITrainingDefense defense, Trial trial, Outcome outcome)
    {
        var pool = ImageSet.CopyOf(Samples.Draw(trial.Shape, DefendedPoolSize, "pool").Images);
        if (defense.Preparation(trial.Shape) is { } preparation)
        {
            pool.EditEach(preparation, index => Trial.Stream("prepare").Fork(index));
        }

        IAlgorithm Wrap(StepHost host) => defense.Wrap(new PlainConsistency(), new()
        {
            Pool = pool,
            Labeled = Samples.Draw(trial.Shape, Batch * Samples.Classes, "labeled"),
            Encoder = Samples.Encoder(trial.Shape),
            Random = trial.Seeded("defense"),
            Host = host,
        });

        Run(defense, Wrap, trial, outcome);
        outcome.Add(pool);
    }

    public void Dispose() => Modules.ToList().ForEach(module => module.Dispose());

    private static void Run(object plugin, Func<StepHost, IAlgorithm> create, Trial trial, Outcome outcome)
    {
        using var scope = NewDisposeScope();

        // A resumed training reports again what it reports while starting.
        using var reported = new Outcome();
        var host = new TrialHost(trial, reported);
        using var first = new AlgorithmTrial(plugin, create(host), trial.Shape);
        first.Train(0, Steps / 2, outcome);

        using var resumed = trial.Interrupted ? new AlgorithmTrial(plugin, create(host), trial.Shape) : null;
        resumed?.RestoreFrom(first);
        var last = resumed ?? first;
        last.Train(Steps / 2, Steps, outcome);
        outcome.Add(last.context.States.Values).Add(last.Modules.SelectMany(module => module.state_dict().Values));
    }

    private void RestoreFrom(AlgorithmTrial saved)
    {
        saved.context.States.CopyTo(context.States);
        foreach (var (from, to) in saved.Modules.Zip(Modules))
        {
            from.state_dict().CopyTo(to.state_dict());
        }
    }

    private void Train(int start, int end, Outcome outcome)
    {
        // The first step may set things up; only growth after it is a leak.
        Step(start, outcome);
        long live = Tensors.Live;
        for (int index = start + 1; index < end; index++)
        {
            Step(index, outcome);
        }

        Rule.Require(Tensors.Live <= live, plugin, Rule.NoLeaks);
    }

    private void Step(int index, Outcome outcome)
    {
        using var scope = NewDisposeScope();
        var step = Draw(index, outcome);
        Tensor[] inputs = [step.Labeled, step.Labels, step.PoolIndices, .. step.Weak, .. step.Strong];
        string untouched = Outcome.DigestOf(digest => digest.Add(inputs));
        TorchState.Seed(step.Random.Fork("torch"));
        var loss = lossOf(step);
        Rule.Require(loss.numel() == 1 && loss.requires_grad && loss.isfinite().item<bool>(), plugin, Rule.UsableLoss);
        Rule.Require(Outcome.DigestOf(digest => digest.Add(inputs)) == untouched, plugin, Rule.Untouched);
        outcome.Add(loss);

        loss.backward();
        using var frozen = no_grad();
        foreach (var weight in Modules.SelectMany(module => module.parameters()))
        {
            if (weight.grad is { } gradient)
            {
                weight.sub_(gradient * LearningRate);
                gradient.zero_();
            }
        }
    }

    private TrainingStep Draw(int index, Outcome outcome)
    {
        var views = algorithm.Views;
        var encoder = Samples.Encoder(shape);
        var labeled = Samples.Draw(shape, Batch, $"labeled {index}");
        int unlabeled = Batch * views.Ratio;
        return new TrainingStep
        {
            Index = index,
            Network = network,
            Labeled = encoder.Encode(labeled.Images),
            Labels = encoder.Encode(labeled.Labels),
            Weak = Views("weak", views.Weak),
            Strong = Views("strong", views.Strong),
            PoolIndices = encoder.Encode(Trial.Stream("pool").Fork(index).Permutation(context.PoolSize)[..unlabeled]),
            Random = Trial.Stream("step").Fork(index),
            Log = (_, value) => outcome.Add(value),
        };

        Tensor[] Views(string name, int count) =>
        [
            .. Enumerable.Range(0, unlabeled > 0 ? count : 0)
                .Select(view => encoder.Encode(Samples.Draw(shape, unlabeled, $"{name} {view} {index}").Images)),
        ];
    }
}
