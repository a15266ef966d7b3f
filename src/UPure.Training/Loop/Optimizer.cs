using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>A rule that updates blocks of weights, with its state in plain tensors that a checkpoint can hold.</summary>
internal abstract class Optimizer
{
    private readonly (WeightBlock Block, Tensor[] Moments, Tensor Zeros)[] blocks;

    /// <param name="weights">What is trained.</param>
    /// <param name="moments">The names of the running means that the rule keeps for each weight.</param>
    protected Optimizer(IEnumerable<WeightBlock> weights, params string[] moments)
    {
        blocks =
        [
            .. weights.Select(block =>
                (block, Array.ConvertAll(moments, _ => zeros_like(block.Values)), block.Values.new_zeros(WeightBlock.Alignment))),
        ];
        State = (
            from part in blocks
            from moment in moments.Zip(part.Moments)
            from slot in part.Block.Slots
            where slot.Weight.requires_grad
            select ($"{moment.First}.{slot.Name}", slot.In(moment.Second).view(slot.Weight.shape))).ToDictionary();
    }

    /// <summary>Each moment of each weight that is trained, by their names.</summary>
    public Dictionary<string, Tensor> State { get; }

    /// <summary>Moves the weights along their gradients, and drops the gradients.</summary>
    /// <param name="learningRate">This step's.</param>
    /// <param name="step">The steps done so far.</param>
    public void Step(double learningRate, int step)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        foreach (var (block, moments, zeros) in blocks)
        {
            foreach (var (start, gradient) in Gradients(block, zeros))
            {
                Tensor Part(Tensor vector) => vector.narrow(0, start, gradient.numel());
                Update(new(Part(block.Values), gradient, Array.ConvertAll(moments, Part), block.Decays), learningRate, step);
            }
        }

        foreach (var slot in blocks.SelectMany(part => part.Block.Slots))
        {
            slot.Weight.grad = null;
        }
    }

    protected abstract void Update(Stretch stretch, double learningRate, int step);

    /// <summary>The gradients as one vector for each run of weights that have one: as a rule, one for the whole block.</summary>
    private static IEnumerable<(long Start, Tensor Gradient)> Gradients(WeightBlock block, Tensor zeros)
    {
        List<Tensor> run = [];
        long start = 0;
        foreach (var slot in block.Slots)
        {
            if (slot.Weight.requires_grad && slot.Weight.grad is { } gradient)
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

    /// <summary>Neighbouring weights as one vector. The gradient may be overwritten.</summary>
    protected sealed record Stretch(Tensor Weight, Tensor Gradient, Tensor[] Moments, bool Decays);
}
