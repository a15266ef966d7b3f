using System.Collections;
using System.Runtime.InteropServices;
using TorchSharp.PyBridge;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>A trained network as safetensors: its state dict, and the input's normalisation on the 0–255 scale.</summary>
public static class ModelFile
{
    public const string Name = "model.safetensors";
    internal const string MeanKey = "input.mean", DeviationKey = "input.std", SizeKey = "input.size";
    internal static readonly string[] InputKeys = [MeanKey, DeviationKey, SizeKey];
    private const string Remedy = "Restore it, or delete its folder and run the experiment again.";

    public static void Write(Stream stream, Network network, InputEncoder encoder)
    {
        using var scope = NewDisposeScope();
        var tensors = network.state_dict();
        tensors[MeanKey] = tensor(encoder.Mean.ToArray());
        tensors[DeviationKey] = tensor(encoder.Deviation.ToArray());
        tensors.WriteTo(stream);
    }

    public static WeightsFile Open(string path) => WeightsFile.Open(path, Remedy);

    /// <summary>Writes a stored model with its card as metadata.</summary>
    public static void ExportSafetensors(WeightsFile model, ModelCard card, Stream stream) =>
        SafetensorsFormat.Write(new(TensorsOf(model, card), new(card.Texts) { ["format"] = "pt" }), stream);

    /// <summary>Writes a stored model and its card as <c>torch.save</c> would. It needs libtorch.</summary>
    public static void ExportPyTorch(WeightsFile model, ModelCard card, Stream stream)
    {
        using var scope = NewDisposeScope();
        var entries = new Hashtable(card.Texts) { [ModelCard.ClassesKey] = new ArrayList(card.Classes.ToList()) };
        foreach (var (name, stored) in TensorsOf(model, card))
        {
            entries[name] = model.Load(stored);
        }

        PyTorchPickler.PickleStateDict(stream, entries, leaveOpen: true);
    }

    /// <summary>Fills the whole network, its head included.</summary>
    public static void CopyTo(this WeightsFile model, Network network)
    {
        var match = new WeightsMatch(model, network);
        if (match.OtherHead is { } classes)
        {
            throw new InputException(
                $"{model.Path} has a head of {classes} classes, not {network.Head.weight.size(0)}. {Remedy}");
        }

        match.Copy();
    }

    private static OrderedDictionary<string, StoredTensor> TensorsOf(WeightsFile model, ModelCard card)
    {
        var tensors = new OrderedDictionary<string, StoredTensor>(model.Content.Tensors);
        if (card.Shape is { } shape)
        {
            ReadOnlyMemory<byte> sizes = MemoryMarshal.AsBytes<long>([shape.Channels, shape.Height, shape.Width]).ToArray();
            tensors[SizeKey] = new(ScalarType.Int64, [3], new(sizes));
        }

        return tensors;
    }
}
