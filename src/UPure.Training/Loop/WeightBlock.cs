using TorchSharp.Modules;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>A parameter, and the part of its block's vector that holds it.</summary>
/// <param name="Padding">The zeros after it.</param>
internal sealed record WeightSlot(string Name, Parameter Weight, long Start, long Padding)
{
    public long Length { get; } = Weight.numel();

    public long End => Start + Length + Padding;

    /// <summary>This slot's part of a vector that is laid out like the block.</summary>
    public Tensor In(Tensor vector) => vector.narrow(0, Start, Length);
}

/// <summary>Parameters that are treated alike, moved into one vector so that one call to the device updates them all.</summary>
/// <param name="Decays">False for biases and batch norm's parameters, which have one dimension.</param>
internal sealed record WeightBlock(Tensor Values, bool Decays, IReadOnlyList<WeightSlot> Slots)
{
    /// <summary>Each parameter starts at a multiple of this many numbers, as the fastest kernels of CPUs and GPUs want.</summary>
    public const int Alignment = 16;

    /// <summary>From here on, the module's parameters are views of the blocks. Equal modules give equal layouts.</summary>
    public static IReadOnlyList<WeightBlock> Gather(nn.Module module, string prefix) =>
    [
        .. module.named_parameters()
            .GroupBy(entry => (entry.parameter.dtype, Decays: entry.parameter.dim() > 1))
            .Select(alike => Of(alike.Select(entry => ($"{prefix}.{entry.name}", entry.parameter)), alike.Key.Decays)),
    ];

    private static WeightBlock Of(IEnumerable<(string Name, Parameter Weight)> weights, bool decays)
    {
        using var untracked = no_grad();
        List<WeightSlot> slots = [];
        foreach (var (name, weight) in weights)
        {
            slots.Add(new(name, weight, slots.LastOrDefault()?.End ?? 0, -weight.numel() & (Alignment - 1)));
        }

        var values = zeros(slots[^1].End, slots[0].Weight.dtype, slots[0].Weight.device);
        using var scope = NewDisposeScope();
        foreach (var slot in slots)
        {
            // This call points the parameter at the vector's memory; it copies nothing.
            nn.utils.vector_to_parameters(slot.In(values).copy_(slot.Weight.reshape(-1)), [slot.Weight]);
        }

        return new(values, decays, slots);
    }
}
