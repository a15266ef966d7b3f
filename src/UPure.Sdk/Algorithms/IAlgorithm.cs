using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>A semi-supervised loss. The host owns the loop: data, optimiser, weight averaging and checkpoints.</summary>
public interface IAlgorithm
{
    /// <summary>The unlabeled images that each step needs.</summary>
    UnlabeledViews Views { get; }

    /// <summary>The weight of its cross-entropy on unlabeled images, which a training defense gives its own such terms.</summary>
    double PseudoLabelWeight => 1;

    /// <summary>Sets up one training and returns its loss. Tensors made in a step are disposed after it.</summary>
    Func<TrainingStep, Tensor> Start(AlgorithmContext context);
}

/// <summary>The unlabeled part of a batch.</summary>
/// <param name="Ratio">μ: unlabeled images for each labeled one. 0 for none.</param>
/// <param name="Weak">Weakly augmented views of each.</param>
/// <param name="Strong">Strongly augmented views of each.</param>
public readonly record struct UnlabeledViews(int Ratio, int Weak = 1, int Strong = 1);
