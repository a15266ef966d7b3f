using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>PyTorch's SGD with Nesterov momentum, with its state in plain tensors that a checkpoint can hold.</summary>
internal sealed class NesterovSgd
{
    private readonly (WeightBlock Block, Tensor Velocity, Tensor Zeros)[] blocks;
    private readonly double momentum;
    private readonly double weightDecay;

    public NesterovSgd(IEnumerable<WeightBlock> weights, double momentum, double weightDecay)
    {
        (this.momentum, this.weightDecay) = (momentum, weightDecay);
        blocks = [.. weights.Select(block => (block, zeros_like(block.Values), block.Values.new_zeros(WeightBlock.Alignment)))];
        foreach (var (block, velocity, _) in blocks)
        {
            foreach (var slot in block.Slots.Where(slot => slot.Weight.requires_grad))
            {
                Velocities[slot.Name] = slot.In(velocity).view(slot.Weight.shape);
            }
        }
    }

    /// <summary>Of each weight that is trained, by its name.</summary>
    public Dictionary<string, Tensor> Velocities { get; } = [];

    /// <summary>Moves the weights along their gradients, and drops the gradients.</summary>
    public void Step(double learningRate)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        using TorchSharp.Scalar decay = weightDecay, inertia = momentum, descent = -learningRate;
        foreach (var (block, velocities, zeros) in blocks)
        {
            foreach (var (start, gradient) in Gradients(block, zeros))
            {
                var weight = block.Values.narrow(0, start, gradient.numel());
                if (block.Decays)
                {
                    gradient.add_(weight, decay);
                }

                var velocity = velocities.narrow(0, start, gradient.numel()).mul_(inertia).add_(gradient);
                weight.add_(gradient.add_(velocity, inertia), descent);
            }
        }

        foreach (var slot in blocks.SelectMany(part => part.Block.Slots))
        {
            slot.Weight.grad = null;
        }
    }

    /// <summary>The gradients as one vector for each run of weights that have one: as a rule, one for the whole block.</summary>
    private IEnumerable<(long Start, Tensor Gradient)> Gradients(WeightBlock block, Tensor zeros)
    {
        List<Tensor> run = [];
        long start = 0;
        foreach (var slot in block.Slots)
        {
            if (Velocities.ContainsKey(slot.Name) && slot.Weight.grad is { } gradient)
            {
                run.Add(gradient.reshape(-1));
                run.AddRange(slot.Padding > 0 ? [zeros.narrow(0, 0, slot.Padding)] : []);
                continue;
            }

            if (run.Count > 0)
            {
                yield return (start, cat(run));
            }

            (run, start) = ([], slot.End);
        }

        if (run.Count > 0)
        {
            yield return (start, cat(run));
        }
    }
}
