using TorchSharp;

namespace UPure.Training;

/// <summary>PyTorch's SGD with Nesterov momentum.</summary>
internal sealed class NesterovSgd(IEnumerable<WeightBlock> weights, double momentum, double weightDecay)
    : Optimizer(weights, "velocity")
{
    protected override void Update(Stretch stretch, double learningRate, int step)
    {
        using Scalar decay = weightDecay, inertia = momentum, descent = -learningRate;
        var (weight, gradient, moments, decays) = stretch;
        if (decays)
        {
            gradient.add_(weight, decay);
        }

        var velocity = moments[0].mul_(inertia).add_(gradient);
        weight.add_(gradient.add_(velocity, inertia), descent);
    }
}
