using TorchSharp.Modules;
using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>A classifier: stages of feature maps, the global mean of the last, and a linear head.</summary>
/// <param name="name">The module's name.</param>
public abstract class Network(string name) : nn.Module<Tensor, Tensor>(name)
{
    /// <summary>The last layer, from pooled features to logits.</summary>
    public abstract Linear Head { get; }

    /// <summary>The output of each stage, N×C×H×W, from first to last.</summary>
    public abstract IReadOnlyList<Tensor> FeatureMaps(Tensor images);

    /// <summary>The global mean of a feature map, in single precision: for the last map, the head's input.</summary>
    public static Tensor Pool(Tensor featureMap) => featureMap.mean([2, 3], type: ScalarType.Float32);

    /// <summary>The head's input.</summary>
    public Tensor Features(Tensor images) => Pool(FeatureMaps(images)[^1]);

    /// <summary>The logits.</summary>
    public sealed override Tensor forward(Tensor input)
    {
        using var scope = NewDisposeScope();
        return Head.forward(Features(input)).MoveToOuterDisposeScope();
    }

    /// <summary>
    /// Runs <paramref name="pass"/> on batch statistics while batch norm's running statistics stay as they are.
    /// </summary>
    public Tensor WithFrozenStatistics(Func<Tensor> pass)
    {
        var norms = modules().OfType<NormBase>().Select(norm => (Layer: norm, Momentum: norm.momentum)).ToList();
        norms.ForEach(norm => norm.Layer.momentum = 0);
        try
        {
            return pass();
        }
        finally
        {
            norms.ForEach(norm => norm.Layer.momentum = norm.Momentum);
        }
    }
}
