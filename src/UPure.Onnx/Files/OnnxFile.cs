using System.Runtime.InteropServices;
using System.Text.Json;
using Google.Protobuf;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>An image classifier in ONNX's format. Opening it needs no libtorch.</summary>
public sealed class OnnxFile
{
    private const string Remedy = "Export a float image classifier with torch.onnx.export, or fetch the file again.";

    // A grid asks for the same file for each of its jobs and stages.
    private static OnnxFile? last;

    private readonly Graph graph;
    private readonly List<ExternalData> external;
    private readonly string stamp;
    private readonly Dictionary<ImageShape, Classifier> classifiers = [];

    private OnnxFile(string path)
    {
        Path = path;
        var model = Parse(path);
        long opset = model.OpsetImport.FirstOrDefault(set => set.Domain is "" or "ai.onnx")?.Version ?? 0;
        graph = opset >= Limits.OldestOpset
            ? Graph.Of(model.Graph, (int)Math.Min(opset, int.MaxValue))
            : throw new InvalidDataException($"its opset is {opset}, and the oldest that is read is {Limits.OldestOpset}");
        external =
            [.. graph.Tensors().Where(tensor => tensor.ExternalData.Count > 0).Select(tensor => ExternalData.Of(tensor, path))];
        if (external.Sum(data => (double)data.Length) > Limits.Bytes)
        {
            throw new InvalidDataException($"its weights are larger than the limit of {Limits.Bytes >> 20} MiB");
        }

        DataFiles = [.. external.Select(data => data.File).Distinct().Order(StringComparer.Ordinal)];
        Notes = ExportNotes.Read(model, graph);
        stamp = Stamp();
    }

    public string Path { get; }

    /// <summary>The files beside it that hold its weights.</summary>
    public IReadOnlyList<string> DataFiles { get; }

    /// <summary>What the file says of its classes and its input.</summary>
    public ExportNotes Notes { get; }

    /// <summary>The images that its input is declared for; null if their size is free.</summary>
    public ImageShape? Shape => graph.Input.Shape;

    /// <summary>The length of its output, if that is declared.</summary>
    public int? Classes => graph.Classes;

    /// <summary>Whether a file is to be taken for ONNX, which has no signature.</summary>
    public static bool IsNamedSo(string path) => path.EndsWith(".onnx", StringComparison.OrdinalIgnoreCase);

    /// <exception cref="InputException">It cannot be read, exceeds a limit, or has operators that we lack.</exception>
    public static OnnxFile Open(string path)
    {
        path = System.IO.Path.GetFullPath(path);
        var file = Guard(path, () => last is { } known && known.Path == path && known.stamp == known.Stamp() ? known : new(path));
        return file.graph.UnknownOperators() is [_, ..] unknown
            ? throw new InputException(
                $"{path} has operators that upure lacks: {string.Join(", ", unknown.Take(20))}. " +
                "Export the network in floating point, without quantisation, fused operators or pre- and post-processing.")
            : last = file;
    }

    /// <summary>A network with the file's weights. Its head is made anew if it has another number of classes.</summary>
    public Network Create(ImageShape shape, int classes) => Guard(Path, () => new GraphNetwork(For(shape), classes));

    /// <summary>The number of logits that the graph gives.</summary>
    public int ClassesFor(ImageShape shape) => Guard(Path, () => For(shape).Classes);

    /// <summary>Whether the two differ at most in their stored tensors.</summary>
    public bool HasLayersOf(OnnxFile other) => graph.Nodes.SequenceEqual(other.graph.Nodes);

    /// <summary>Its stored tensors, by name.</summary>
    public Dictionary<string, Tensor> Tensors() => Guard(Path, () =>
    {
        InlineData();
        return graph.Constants.ToDictionary(entry => entry.Key, entry => entry.Value.ToTensor());
    });

    private Classifier For(ImageShape shape)
    {
        lock (classifiers)
        {
            InlineData();
            return classifiers.TryGetValue(shape, out var known) ? known : classifiers[shape] = Classifier.Of(graph, shape, Path);
        }
    }

    private void InlineData()
    {
        external.ForEach(data => data.Inline());
        external.Clear();
    }

    private string Stamp() => string.Join(' ', DataFiles.Prepend(Path).Select(Target).Select(
        file => file.Exists ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}" : ""));

    private static FileInfo Target(string path) =>
        (File.Exists(path) ? (FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) : null) ?? new FileInfo(path);

    private static ModelProto Parse(string path)
    {
        // A pipe has no length either, and reading one might never end.
        byte[] bytes = Target(path) switch
        {
            { Exists: false } =>
                throw new InvalidDataException(Directory.Exists(path) ? "it is a folder" : "there is no such file"),
            { Length: 0 } => throw new InvalidDataException("it is empty"),
            { Length: > Limits.Bytes } =>
                throw new InvalidDataException($"it is larger than the limit of {Limits.Bytes >> 20} MiB"),
            _ => File.ReadAllBytes(path),
        };
        string? other = bytes.AsSpan().StartsWith("version https://git-lfs"u8)
            ? "a pointer of Git LFS, which 'git lfs pull' replaces with the file"
            : bytes is [(byte)'P', (byte)'K', ..] or [0x80, >= 2 and <= 5, ..] ? "a file of PyTorch's own"
            : null;
        return other is not null ? throw new InvalidDataException($"it is {other}")
            : ModelProto.Parser.ParseFrom(bytes) is { Graph: not null } model ? model
            : throw new InvalidDataException("it holds no graph");
    }

    // The graph is indexed and cast by what the file states, so damage shows as any of these.
    private static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is InvalidDataException or InvalidProtocolBufferException or IOException or JsonException
            or UnauthorizedAccessException or ArgumentException or InvalidOperationException or KeyNotFoundException
            or FormatException or OverflowException or IndexOutOfRangeException or ExternalException)
        {
            string cause = fault is InvalidDataException or UnauthorizedAccessException
                ? fault.Message.TrimEnd('.')
                : "it is cut short, damaged or of another format";
            throw new InputException($"{path} cannot be read as an ONNX model: {cause}. {Remedy}", fault);
        }
    }
}
