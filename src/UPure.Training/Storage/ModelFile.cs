using System.Collections;
using System.Text.Json;
using TorchSharp.PyBridge;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>A trained network as safetensors: its state dict, and the input's normalisation on the 0–255 scale.</summary>
public static class ModelFile
{
    public const string Name = "model.safetensors";

    public static void Write(Stream stream, Network network, InputEncoder encoder)
    {
        using var scope = NewDisposeScope();
        var tensors = network.state_dict();
        tensors["input.mean"] = tensor(encoder.Mean.ToArray());
        tensors["input.std"] = tensor(encoder.Deviation.ToArray());
        tensors.WriteTo(stream);
    }

    /// <summary>Writes the same tensors as <c>torch.save</c> would.</summary>
    public static void ConvertToPyTorch(string path, Stream stream) =>
        With(path, tensors => PyTorchPickler.PickleStateDict(stream, new Hashtable(tensors), leaveOpen: true));

    internal static void Read(string path, Network network) => With(path, tensors => tensors.CopyTo(network.state_dict()));

    private static void With(string path, Action<Dictionary<string, Tensor>> use)
    {
        using var scope = NewDisposeScope();
        try
        {
            using var file = File.OpenRead(path);
            use(Safetensors.LoadStateDict(file));
        }
        catch (Exception fault) when (
            fault is InvalidDataException or JsonException or ArgumentException or EndOfStreamException or FileNotFoundException)
        {
            throw new InputException(
                $"{path} is damaged: {fault.Message}. Restore it, or delete its folder and run the experiment again.", fault);
        }
    }
}
