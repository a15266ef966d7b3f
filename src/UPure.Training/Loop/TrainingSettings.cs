using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Training;

/// <summary>How the loop runs, whatever the algorithm.</summary>
public sealed record TrainingSettings(
    int Steps,
    int Batch,
    double LearningRate,
    double Momentum,
    double WeightDecay,
    double Ema,
    int StrongOperations,
    bool SeparateWeakPass = false,
    bool Bfloat16 = false,
    bool Flip = true,
    bool SkipsUnsure = false)
{
    /// <summary>In place of SGD. <see cref="Momentum"/> is then β₁.</summary>
    public bool UsesAdamW { get; init; }

    public int WarmupSteps { get; init; }

    /// <summary>A linear rise from 0, as in USB, and then FixMatch's cosine over the remaining steps.</summary>
    public double LearningRateAt(int step) => step < WarmupSteps
        ? LearningRate * step / WarmupSteps
        : LearningRate * double.CosPi(7.0 * (step - WarmupSteps) / (16.0 * (Steps - WarmupSteps)));
}

/// <summary>What a training learns from.</summary>
public sealed record TrainingData(LabeledImages Labeled, IReadOnlyImageSet Pool, InputEncoder Encoder);

/// <summary>The loss or the weights stopped being finite.</summary>
public sealed class DivergedException(int step) : InputException(
    $"Training diverged: the loss was no longer a number by step {step}. " +
    "Lower training.learning_rate, or the algorithm's loss weights.");
