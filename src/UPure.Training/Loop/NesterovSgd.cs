using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>PyTorch's SGD with Nesterov momentum, with its state in plain tensors that a checkpoint can hold.</summary>
internal sealed class NesterovSgd(IReadOnlyDictionary<string, Tensor> weights, double momentum, double weightDecay)
{
    public Dictionary<string, Tensor> Velocities { get; } =
        weights.ToDictionary(entry => entry.Key, entry => zeros_like(entry.Value));

    /// <summary>Moves the weights along their gradients, and drops the gradients.</summary>
    public void Step(double learningRate)
    {
        using var untracked = no_grad();
        using TorchSharp.Scalar decay = weightDecay, inertia = momentum, descent = -learningRate;
        foreach (var (name, weight) in weights)
        {
            using var gradient = weight.grad;
            if (gradient is null)
            {
                continue;
            }

            // Biases and batch norm's parameters, which have one dimension, do not decay.
            if (weight.dim() > 1)
            {
                gradient.add_(weight, decay);
            }

            var velocity = Velocities[name].mul_(inertia).add_(gradient);
            weight.add_(gradient.add_(velocity, inertia), descent);
            weight.grad = null;
        }
    }
}
