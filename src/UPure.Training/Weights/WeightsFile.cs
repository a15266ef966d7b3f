using System.Text.Json;
using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>The tensors and texts of a file, by dotted names.</summary>
internal sealed record WeightsContent(OrderedDictionary<string, StoredTensor> Tensors, Dictionary<string, string> Texts);

/// <summary>A file of <c>torch.save</c> or a safetensors file, told apart by content. It is parsed as data, never run.</summary>
public sealed class WeightsFile
{
    internal const long MaxBytes = 2000L << 20;
    internal const int MaxNameLength = 200, MaxAxes = 8;
    private const string Resave = "Fetch it again, or save its weights alone with torch.save(model.state_dict(), FILE).";
    private readonly string remedy;

    private WeightsFile(string path, string remedy)
    {
        (Path, this.remedy) = (path, remedy);
        Content = Guard(() => Parse(path));
    }

    public string Path { get; }

    /// <summary>What an export says of its model; null for any other file.</summary>
    public ModelCard? Card => Guard(() => ModelCard.Of(Content.Texts));

    internal WeightsContent Content { get; }

    /// <param name="path">The file.</param>
    /// <param name="remedy">What to advise if it cannot be read.</param>
    public static WeightsFile Open(string path, string remedy = Resave) => new(path, remedy);

    /// <summary>The normalisation that is stored with the tensors, if any. It needs libtorch.</summary>
    public Normalization? Normalization()
    {
        float[]? Values(string name)
        {
            using var scope = NewDisposeScope();
            return Content.Tensors.GetValueOrDefault(name) is { Shape: [>= 1 and <= 16] } stored
                ? [.. Load(stored).to(ScalarType.Float32).contiguous().data<float>()]
                : null;
        }

        return (Values(ModelFile.MeanKey), Values(ModelFile.DeviationKey)) is ({ } mean, { } deviation)
            ? new(mean, deviation)
            : null;
    }

    /// <summary>Whether it has a matrix of weights with this many rows, as a head for so many classes is.</summary>
    public bool HasHeadOf(int classes) => Content.Tensors.Values.Any(tensor => tensor.Shape is [var rows, _] && rows == classes);

    internal Tensor Load(StoredTensor stored) => Guard(stored.Load);

    private static WeightsContent Parse(string path)
    {
        if (!File.Exists(path))
        {
            throw new InvalidDataException(Directory.Exists(path) ? "it is a folder" : "there is no such file");
        }

        // A pipe has no length either, and reading one might never end.
        long length = ((FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).Length;
        byte[] file = length is > 0 and <= MaxBytes
            ? File.ReadAllBytes(path)
            : throw new InvalidDataException(
                length == 0 ? "it is empty" : $"it is larger than the limit of {MaxBytes >> 20} MiB");
        var content = SafetensorsFormat.IsOne(file) ? SafetensorsFormat.Read(file)
            : TorchFormat.IsZip(file) || TorchFormat.IsPickle(file) || TarFormat.IsOne(file) ? TorchFormat.Read(file)
            : throw new InvalidDataException(file.AsSpan().StartsWith("version https://git-lfs"u8)
                ? "it is a pointer of Git LFS, which 'git lfs pull' replaces with the file"
                : "it is neither a file of torch.save nor a safetensors file");
        return content.Tensors.Count > 0 ? content : throw new InvalidDataException("it holds no tensors");
    }

    // The parsers index and cast by what the file states, so damage shows as any of these.
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException or JsonException
            or ArgumentException or InvalidCastException or InvalidOperationException or KeyNotFoundException or FormatException
            or IndexOutOfRangeException or OverflowException or NullReferenceException or NotSupportedException)
        {
            string cause = fault is InvalidDataException or UnauthorizedAccessException
                ? fault.Message.TrimEnd('.')
                : "it is cut short or damaged";
            throw new InputException($"{Path} cannot be read as weights: {cause}. {remedy}", fault);
        }
    }
}
