using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The <c>training</c> section.</summary>
/// <param name="Steps">Optimiser steps. With 0, the weights of model.weights are judged as they are.</param>
/// <param name="Batch">Labeled images in a step.</param>
/// <param name="LearningRate">The first step's learning rate; step k of K has cos(7πk/16K) times this.</param>
/// <param name="Momentum">Nesterov momentum.</param>
/// <param name="WeightDecay">L2 decay of all weights but biases and batch norm's.</param>
/// <param name="Ema">Decay of the weight average that is evaluated; 0 evaluates the last weights.</param>
/// <param name="StrongOperations">RandAugment operations in a strong view, before cutout.</param>
/// <param name="WeakPass">
/// A separate pass spares the weak view's gradients, and a selective one also the masked strong views. Both change batch norm's
/// statistics.
/// </param>
/// <param name="Precision">The type of convolutions and feature maps. Weights, the head and losses stay in float32.</param>
/// <param name="Flip">Whether views may be mirrored. Turn it off where left and right tell classes apart; on gtsrb it is off unless set.</param>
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
    [OmittedAtDefault] bool Flip = true);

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
