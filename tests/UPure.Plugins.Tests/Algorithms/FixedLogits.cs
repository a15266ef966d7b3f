using TorchSharp;
using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Algorithms;

/// <summary>Runs an algorithm on a network whose logits are its input.</summary>
internal sealed class FixedLogits : IDisposable
{
    private readonly DisposeScope scope = NewDisposeScope();
    private readonly PassThrough network = new(3);
    private readonly IAlgorithm algorithm;
    private readonly Func<TrainingStep, Tensor> loss;

    public FixedLogits(IAlgorithm algorithm, int poolSize = 4)
    {
        this.algorithm = algorithm;
        Context = new() { LabeledCounts = [5, 3, 2], PoolSize = poolSize, FeatureCount = 3, Steps = 100, Device = CPU };
        loss = algorithm.Start(Context);
    }

    public static RandomStream Random => new(7);

    public AlgorithmContext Context { get; }

    public Dictionary<string, double> Curves { get; } = [];

    /// <summary>Whether the last loss had a gradient with respect to the first weak view.</summary>
    public bool WeakHasGradient { get; private set; }

    public bool GradientsAreFinite => network.parameters().All(parameter => parameter.grad!.isfinite().all().item<bool>());

    public double Step(int index = 0, double[][]? weak = null, long[]? poolIndices = null)
    {
        var firstWeak = Images(weak ?? Reference.Weak).requires_grad_();
        var value = loss(new TrainingStep
        {
            Index = index,
            Network = network,
            Labeled = Images(Reference.Labeled),
            Labels = tensor(Reference.Labels, ScalarType.Int64),
            Weak = [.. new[] { firstWeak, Images(Reference.OtherWeak) }.Take(algorithm.Views.Weak)],
            Strong = [.. new[] { Images(Reference.Strong), Images(Reference.OtherStrong) }.Take(algorithm.Views.Strong)],
            PoolIndices = tensor(poolIndices ?? [0, 1, 2, 3]),
            Random = Random,
            Log = (curve, point) => Curves[curve] = point.item<float>(),
        });
        value.backward();
        WeakHasGradient = firstWeak.grad?.any().item<bool>() ?? false;
        return value.item<float>();
    }

    public void Dispose()
    {
        network.Dispose();
        Context.Modules.Values.ToList().ForEach(module => module.Dispose());
        scope.Dispose();
    }

    private static Tensor Images(double[][] rows) =>
        tensor(rows.SelectMany(row => row).Select(value => (float)value).ToArray(), [rows.Length, 3, 1, 1]);
}

/// <summary>A network whose features and logits are the values of its input.</summary>
internal sealed class PassThrough : Network
{
    private readonly Linear head;

    public PassThrough(int size)
        : base("pass-through")
    {
        head = nn.Linear(size, size, hasBias: false);
        nn.init.eye_(head.weight);
        RegisterComponents();
    }

    public override Linear Head => head;

    public override IReadOnlyList<Tensor> FeatureMaps(Tensor images) => [images.reshape(images.size(0), -1, 1, 1)];
}
