using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The <c>training</c> section.</summary>
/// <param name="Steps">Optimiser steps. With 0, the weights of model.weights are judged as they are.</param>
/// <param name="Batch">Labeled images in a step.</param>
/// <param name="LearningRate">
/// The highest learning rate; step k of the K after the warm-up has cos(7πk/16K) times this. Under adamw, 0.0005 if unset.
/// </param>
/// <param name="Momentum">Nesterov momentum, or AdamW's β₁.</param>
/// <param name="WeightDecay">Decay of all weights but biases and norms': L2 under sgd, and decoupled under adamw.</param>
/// <param name="Ema">Decay of the weight average that is evaluated; 0 evaluates the last weights.</param>
/// <param name="StrongOperations">RandAugment operations in a strong view, before cutout.</param>
/// <param name="WeakPass">
/// A separate pass spares the weak view's gradients, and a selective one also the masked strong views. Both change batch norm's
/// statistics.
/// </param>
/// <param name="Precision">The type of convolutions and feature maps. Weights, the head and losses stay in float32.</param>
/// <param name="Flip">
/// Whether views may be mirrored. Turn it off where left and right tell classes apart; on gtsrb it is off unless set.
/// </param>
/// <param name="Optimizer">Fine-tuning a transformer needs adamw.</param>
/// <param name="Warmup">The share of the steps in which the learning rate rises from 0.</param>
[OptionGroup]
public sealed partial record TrainingOptions(
    [Bounds(0)] int Steps = 200_000,
    [Bounds(2, 65_536)] int Batch = 64,
    [Bounds(0)] double LearningRate = 0.03,
    [Bounds(0, 1)] double Momentum = 0.9,
    [Bounds(0)] double WeightDecay = 0.0005,
    [Bounds(0, 1)] double Ema = 0.999,
    [Bounds(0, 14)] int StrongOperations = 3,
    WeakPass WeakPass = WeakPass.Joint,
    Precision Precision = Precision.Float32,
    [OmittedAtDefault] bool Flip = true,
    [OmittedAtDefault] Optimizer Optimizer = Optimizer.Sgd,
    [OmittedAtDefault, Bounds(0, 0.99)] double Warmup = 0)
{
    /// <summary>USB's for vision transformers. SGD's would wreck their weights in a few steps.</summary>
    internal const double AdamWLearningRate = 0.0005;

    public int WarmupSteps => (int)Math.Round(Warmup * Steps);
}

public enum Optimizer
{
    Sgd,
    Adamw,
}

public enum WeakPass
{
    Joint,
    Separate,

    /// <summary>Separate, and a strong view that the algorithm's threshold masks is not passed at all.</summary>
    Selective,
}

public enum Precision
{
    Float32,
    Bfloat16,

    /// <summary>Float32, but an NVIDIA GPU may round the factors of convolutions and matrix products to 10 bits.</summary>
    Tf32,
}
