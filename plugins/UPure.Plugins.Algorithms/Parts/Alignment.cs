using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>
/// Distribution alignment: rescales predictions so that their running mean comes near <paramref name="target"/>.
/// </summary>
internal sealed class Alignment(AlgorithmContext context, Tensor target, double? momentum)
{
    private const double Smoothing = 1e-6;
    private readonly Tensor wanted = context.Keep("alignment_target", target);
    private readonly MovingAverage seen = new(context, "alignment_mean", Distributions.Uniform(context.Classes), momentum);

    public Tensor Align(TrainingStep step, Tensor predictions)
    {
        var batchMean = predictions.mean([0]);
        var mean = step.Index == 0 ? seen.Restart(batchMean) : seen.Update(batchMean);
        return (predictions * (wanted + Smoothing) / (mean + Smoothing)).Normalize();
    }
}
