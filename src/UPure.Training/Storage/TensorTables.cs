using TorchSharp.PyBridge;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>Tensors by name.</summary>
internal static class TensorTables
{
    /// <summary>Writes the safetensors format.</summary>
    public static void WriteTo(this IEnumerable<KeyValuePair<string, Tensor>> tensors, Stream stream)
    {
        using var scope = NewDisposeScope();
        var onCpu = tensors.ToDictionary(entry => entry.Key, entry => entry.Value.detach().cpu().contiguous());
        Safetensors.SaveStateDict(stream, onCpu, leaveOpen: true);
    }

    public static IEnumerable<KeyValuePair<string, Tensor>> Under(
        this IEnumerable<KeyValuePair<string, Tensor>> tensors, string prefix) =>
        tensors.Select(entry => KeyValuePair.Create($"{prefix}.{entry.Key}", entry.Value));
}
