using System.IO.Hashing;
using System.Text;
using TorchSharp.PyBridge;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>
/// A training between two steps. Data order and random draws are functions of the seed and the step, so the tensors and the
/// step are its whole state.
/// </summary>
public sealed class Checkpoint
{
    private const int HashBytes = 16;
    private readonly MemoryStream tensors;

    private Checkpoint(int step, int threads, double seconds, MemoryStream tensors)
    {
        Step = step;
        Threads = threads;
        Seconds = seconds;
        this.tensors = tensors;
    }

    public int Step { get; }

    /// <summary>The thread count that the training must go on with to stay bit-identical.</summary>
    public int Threads { get; }

    /// <summary>The working time up to this step.</summary>
    public double Seconds { get; }

    /// <summary>Null if the file is cut short or otherwise damaged.</summary>
    public static Checkpoint? Read(string path)
    {
        byte[] bytes = File.ReadAllBytes(path);
        int length = bytes.Length - HashBytes;
        if (length < 0 || !XxHash128.Hash(bytes.AsSpan(0, length)).AsSpan().SequenceEqual(bytes.AsSpan(length)))
        {
            return null;
        }

        using var header = new BinaryReader(new MemoryStream(bytes));
        var (step, threads, seconds) = (header.ReadInt32(), header.ReadInt32(), header.ReadDouble());
        int start = (int)header.BaseStream.Position;
        return new(step, threads, seconds, new MemoryStream(bytes, start, length - start));
    }

    internal static void Write(Stream stream, int step, double seconds, IReadOnlyDictionary<string, Tensor> state)
    {
        using var content = new MemoryStream();
        using (var header = new BinaryWriter(content, Encoding.UTF8, leaveOpen: true))
        {
            header.Write(step);
            header.Write(TorchRuntime.Threads);
            header.Write(seconds);
        }

        state.WriteTo(content);
        content.WriteTo(stream);
        stream.Write(XxHash128.Hash(content.GetBuffer().AsSpan(0, (int)content.Length)));
    }

    internal void CopyTo(IReadOnlyDictionary<string, Tensor> state)
    {
        using var scope = NewDisposeScope();
        tensors.Position = 0;
        Safetensors.LoadStateDict(tensors, leaveOpen: true).CopyTo(state);
    }
}
