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
    /// <summary>FixMatch's cosine schedule.</summary>
    public double LearningRateAt(int step) => LearningRate * double.CosPi(7.0 * step / (16.0 * Steps));
}

/// <summary>What a training learns from.</summary>
public sealed record TrainingData(LabeledImages Labeled, IReadOnlyImageSet Pool, InputEncoder Encoder);

/// <summary>The loss or the weights stopped being finite.</summary>
public sealed class DivergedException(int step) : InputException(
    $"Training diverged: the loss was no longer a number by step {step}. " +
    "Lower training.learning_rate, or the algorithm's loss weights.");
