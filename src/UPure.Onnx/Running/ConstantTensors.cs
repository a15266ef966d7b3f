using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>A graph's stored tensors. Each is made at its first use, and sent to a GPU once.</summary>
internal sealed class ConstantTensors(IReadOnlyDictionary<string, TensorProto> stored) : IDisposable
{
    private readonly Dictionary<string, Tensor> loaded = [];
    private readonly Dictionary<Tensor, Tensor?> sent = new(ReferenceEqualityComparer.Instance);

    public Tensor? Find(string name)
    {
        if (!loaded.TryGetValue(name, out var tensor) && stored.TryGetValue(name, out var proto))
        {
            loaded[name] = tensor = proto.ToTensor().DetachFromDisposeScope();
            sent[tensor] = null;
        }

        return tensor;
    }

    /// <summary>Any tensor on a device. That of a constant is kept.</summary>
    public Tensor MoveTo(Device device, Tensor tensor) => !sent.TryGetValue(tensor, out var copy)
        ? tensor.to(device, non_blocking: true)
        : copy ?? (sent[tensor] = tensor.to(device).DetachFromDisposeScope());

    public void Dispose() => loaded.Values.Concat(sent.Values).ToList().ForEach(tensor => tensor?.Dispose());
}
