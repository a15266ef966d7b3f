using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>How the host, and the contract suite in its place, set torch's generator and a module's weights.</summary>
internal static class TorchState
{
    /// <summary>Seeds torch's own generators, which initial weights and dropout draw from, on every device.</summary>
    public static void Seed(RandomStream random)
    {
        long seed = (long)(random.NextUInt64() >> 1);
        manual_seed(seed).Dispose();
        CudaCalls.Seed(seed);
    }

    /// <summary>Overwrites every tensor of <paramref name="target"/> with its namesake.</summary>
    public static void CopyTo(this IReadOnlyDictionary<string, Tensor> source, IReadOnlyDictionary<string, Tensor> target)
    {
        using var untracked = no_grad();
        foreach (var (name, tensor) in target)
        {
            tensor.copy_(source.TryGetValue(name, out var stored) && stored.shape.SequenceEqual(tensor.shape)
                ? stored
                : throw new InvalidDataException($"it has no tensor '{name}' of shape [{string.Join(", ", tensor.shape)}]"));
        }
    }
}
