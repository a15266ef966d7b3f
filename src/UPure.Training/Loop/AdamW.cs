using TorchSharp;

namespace UPure.Training;

/// <summary>Adam with decoupled weight decay (Loshchilov and Hutter, 2019), with PyTorch's β₂ and ε.</summary>
internal sealed class AdamW(IEnumerable<WeightBlock> weights, double beta1, double weightDecay)
    : Optimizer(weights, "mean", "square")
{
    private const double Beta2 = 0.999, Epsilon = 1e-8;

    protected override void Update(Stretch stretch, double learningRate, int step)
    {
        var (weight, gradient, moments, decays) = stretch;

        // Both means start at 0, and so are too small by these factors.
        double meanBias = 1 - Math.Pow(beta1, step + 1), spreadBias = Math.Sqrt(1 - Math.Pow(Beta2, step + 1));
        using Scalar kept = 1 - (decays ? learningRate * weightDecay : 0), floor = Epsilon * spreadBias;
        using Scalar oldMean = beta1, newMean = 1 - beta1, oldSquare = Beta2, newSquare = 1 - Beta2;
        using Scalar descent = -learningRate * spreadBias / meanBias;

        var mean = moments[0].mul_(oldMean).add_(gradient, newMean);
        var square = moments[1].mul_(oldSquare).addcmul_(gradient, gradient, newSquare);
        weight.mul_(kept).addcdiv_(mean, gradient.copy_(square).sqrt_().add_(floor), descent);
    }
}
