using System.IO.Compression;
using System.Runtime.InteropServices;
using UPure.Imaging;
using UPure.Onnx;
using UPure.Pools;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Exchange;

internal sealed class CommandRepair(Command command) : CommandPlugin(command, "repair"), IRepair
{
    private const string ArraysFile = "repaired.npz", GraphFile = "repaired.onnx";

    public void Repair(RepairContext context)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        using var folder = Open(context);
        var state = context.Network.state_dict();
        folder.Put(context.Clean);
        folder.Put("weights.npz", file => Write(state, file));
        if (Command.WantsModel || context.Network is IWritesGraph)
        {
            folder.Put(context.Network, context.Encoder, context.Clean.Images.Shape);
        }

        folder.Run();
        string result = folder.Has(ArraysFile)
            ? ArraysFile
            : folder.Has(GraphFile) ? GraphFile : throw folder.Lacks($"{ArraysFile} or {GraphFile}");
        var repaired = result == ArraysFile
            ? NumpyArray.OpenAll(folder[result], folder.Location(result)).Select(
                entry => (entry.Key, Values: TensorOf(entry.Value())))
            : FromGraph(folder[result], folder["model.onnx"], state, folder.Location(result));
        foreach (var (name, values) in repaired)
        {
            Tensor Refuse(string fault) => throw new InputException($"{folder.Location(result)} {fault}.");
            var weight = state.GetValueOrDefault(name) ?? Refuse($"has a tensor '{name}', which weights.npz has not");
            weight.copy_(
                !values.shape.SequenceEqual(weight.shape) ? Refuse($"must keep the shape {NumpyArray.Text(weight.shape)} of '{name}'")
                : !values.isfinite().all().item<bool>() ? Refuse($"holds a NaN or an infinity in '{name}'")
                : values);
        }
    }

    private static Tensor TensorOf(NumpyArray array) => tensor(array.ReadNumbers()).reshape(array.Shape);

    /// <summary>
    /// Only weights are taken, so a graph with other layers would silently be another model than the one repaired.
    /// </summary>
    private static IEnumerable<(string Key, Tensor Values)> FromGraph(
        string repaired, string given, Dictionary<string, Tensor> state, string location)
    {
        var (before, after) = (OnnxFile.Open(given), OnnxFile.Open(repaired));
        return after.HasLayersOf(before)
            ? after.Tensors().Where(entry => state.ContainsKey(entry.Key)).Select(entry => (entry.Key, entry.Value))
            : throw new InputException(
                $"{location} has other nodes than model.onnx. Change its initializers alone, or save {ArraysFile}.");
    }

    private static void Write(Dictionary<string, Tensor> state, Stream file)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var (name, weight) in state)
        {
            using var values = weight.detach().cpu().to(ScalarType.Float32).contiguous();
            using var member = zip.CreateEntry($"{name}.npy", CompressionLevel.NoCompression).Open();
            NumpyArray.Write<float>(member, MemoryMarshal.Cast<byte, float>(values.bytes), weight.shape);
        }
    }
}
