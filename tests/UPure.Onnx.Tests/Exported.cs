using System.Runtime.InteropServices;
using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Onnx.Tests;

/// <summary>Networks that PyTorch has exported, with ONNX Runtime's logits.</summary>
public sealed class Exported : IDisposable
{
    public const int Classes = 5;

    private readonly TempFolder folder = new();
    private bool isWritten;

    public static ImageShape Shape { get; } = new(3, 32, 32);

    public string Folder
    {
        get
        {
            if (!isWritten)
            {
                Python.RunOnnx(folder.Root, "tests/UPure.Onnx.Tests/write_networks.py");
                isWritten = true;
            }

            return folder.Root;
        }
    }

    public Tensor Images => Read("x").view(-1, 3, 32, 32);

    public OnnxFile Open(string name) => OnnxFile.Open(Path.Combine(Folder, $"{name}.onnx"));

    public Tensor Read(string name) =>
        tensor(MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(Path.Combine(Folder, $"{name}.bin")).AsSpan()).ToArray());

    public void Dispose() => folder.Dispose();
}
