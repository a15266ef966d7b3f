using System.Diagnostics;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>One training, a step at a time. The algorithm gives the loss; all else is here.</summary>
public sealed class Trainer : IDisposable
{
    private readonly TrainingData data;
    private readonly TrainingSettings settings;
    private readonly RandomStream stepRandom;
    private readonly UnlabeledViews views;
    private readonly Network network;
    private readonly Func<TrainingStep, Tensor> loss;
    private readonly BatchSource batches;
    private readonly Optimizer optimizer;
    private readonly WeightAverage average;
    private readonly CurveMeans curves = new();
    private readonly Dictionary<string, Tensor> state;
    private readonly IDisposable[] owned;
    private (int Steps, TimeSpan Spent, TimeSpan WaitedBefore) window;

    public Trainer(Networks networks, IAlgorithm algorithm, TrainingData data, TrainingSettings settings, RandomStream random)
    {
        using var scope = NewDisposeScope();
        (this.data, this.settings, stepRandom) = (data, settings, random.Fork("steps"));
        views = algorithm.Views.Ratio == 0 ? new(0, 0, 0) : algorithm.Views;
        batches = new BatchSource(data, settings, views, random.Fork("batches"));
        network = networks.Create(random.Fork("weights"));
        var averaged = networks.CopyOf(network);
        var weights = WeightBlock.Gather(network, "network");
        average = new WeightAverage(network, weights, averaged, settings.Ema);

        var context = new AlgorithmContext
        {
            LabeledCounts =
                [.. Enumerable.Range(0, networks.Classes).Select(label => data.Labeled.Labels.Count(other => other == label))],
            PoolSize = data.Pool.Count,
            FeatureCount = (int)network.Head.weight.size(1),
            Steps = settings.Steps,
            Device = data.Encoder.Device,
        };
        loss = algorithm.Start(context);

        var trained = network.state_dict().Under("network")
            .Concat(context.Modules.SelectMany(module => module.Value.state_dict().Under($"module.{module.Key}"))).ToDictionary();
        var further = context.Modules.SelectMany(module => WeightBlock.Gather(module.Value, $"module.{module.Key}"));
        optimizer = settings.UsesAdamW
            ? new AdamW([.. weights, .. further], settings.Momentum, settings.WeightDecay)
            : new NesterovSgd([.. weights, .. further], settings.Momentum, settings.WeightDecay);
        state = trained.Concat(averaged.state_dict().Under("average")).Concat(optimizer.State)
            .Concat(context.States.Under("algorithm")).ToDictionary();

        // What the algorithm made while starting lives as long as the training.
        IDisposable[] made = [.. scope.DisposablesView];
        scope.Detach(made);
        owned = [OneDnn.AvoidIfPadded(network), network, averaged, curves, .. context.Modules.Values, .. made];
        network.train();
    }

    public int StepsDone { get; private set; }

    /// <summary>The network to evaluate: the averaged weights. It belongs to the trainer.</summary>
    public Network Result => average.Current();

    public void Step()
    {
        long start = Stopwatch.GetTimestamp();
        using (NewDisposeScope())
        {
            var total = loss(NextBatch());
            total.backward();
            curves.Add("loss", total);
            optimizer.Step(settings.LearningRateAt(StepsDone), StepsDone);
            average.Update(StepsDone++);
        }

        window = (window.Steps + 1, window.Spent + Stopwatch.GetElapsedTime(start), window.WaitedBefore);
    }

    /// <summary>The curves' means over the steps since the last call. Throws if the training has diverged.</summary>
    public Dictionary<string, double> TakeCurves()
    {
        using var scope = NewDisposeScope();
        long start = Stopwatch.GetTimestamp();
        var means = curves.Take();

        // Reading the means waits for what a GPU has yet to do.
        var spent = window.Spent + Stopwatch.GetElapsedTime(start);
        if (!double.IsFinite(means["loss"]) || !network.Head.weight.isfinite().all().item<bool>())
        {
            throw new DivergedException(StepsDone);
        }

        means["learning_rate"] = settings.LearningRateAt(StepsDone - 1);
        means["images_per_second"] = (double)window.Steps * batches.Images / spent.TotalSeconds;
        means["data_wait_share"] = (batches.Waited - window.WaitedBefore) / spent;
        window = (0, TimeSpan.Zero, batches.Waited);
        return means;
    }

    public void Save(Stream stream, double seconds) => Checkpoint.Write(stream, StepsDone, seconds, state);

    public void Restore(Checkpoint checkpoint)
    {
        checkpoint.CopyTo(state);
        StepsDone = checkpoint.Step;
    }

    public void Dispose() => Array.ForEach(owned, part => part.Dispose());

    private TrainingStep NextBatch()
    {
        var batch = batches.Take(StepsDone);
        var random = stepRandom.Fork(StepsDone);
        TorchState.Seed(random.Fork("torch"));
        var images = data.Encoder.Upload(batch.Staged, data.Pool.Shape);
        var parts = (settings.Bfloat16 ? images.to(ScalarType.BFloat16) : images)
            .split([settings.Batch, .. Enumerable.Repeat((long)batches.Unlabeled, views.Weak + views.Strong)]);
        return new TrainingStep
        {
            Index = StepsDone,
            Network = network,
            Labeled = parts[0],
            Labels = Upload(batch.Labels),
            Weak = parts[1..(1 + views.Weak)],
            Strong = parts[(1 + views.Weak)..],
            PoolIndices = Upload(batch.PoolIndices),
            Random = random,
            Log = curves.Add,
            SeparateWeakPass = settings.SeparateWeakPass,
            SkipsUnsure = settings.SkipsUnsure,
        };
    }

    private Tensor Upload(long[] numbers) => CudaCalls.Send<long>(numbers, ScalarType.Int64, data.Encoder.Device);
}
