using System.Globalization;
using Google.Protobuf;

namespace UPure.Onnx;

/// <summary>A tensor's values in a file beside the graph.</summary>
internal sealed record ExternalData(TensorProto Tensor, string File, long Offset, long Length)
{
    /// <exception cref="InvalidDataException">The file is missing, too short, or outside the model's folder.</exception>
    public static ExternalData Of(TensorProto tensor, string model)
    {
        string? Entry(string key) => tensor.ExternalData.LastOrDefault(entry => entry.Key == key)?.Value;
        long? Number(string key) =>
            Entry(key) is { } text ? long.Parse(text, NumberStyles.None, CultureInfo.InvariantCulture) : null;

        string location = (Entry("location") ?? "").Replace('\\', '/'), folder = Path.GetDirectoryName(model)!;
        string file = Path.GetFullPath(location, folder);
        if (Path.IsPathRooted(location) || !IsWithin(file, folder) || !LeadsNear(file, model))
        {
            throw new InvalidDataException($"it takes weights from '{location}', which is outside its folder");
        }

        long size = System.IO.File.Exists(file)
            ? new FileInfo(Resolved(file)).Length
            : throw new InvalidDataException($"its weights are in '{location}', which must lie beside it and does not");
        long offset = Number("offset") ?? 0, length = Number("length") ?? size - offset;
        return length >= 0 && length <= size - offset
            ? new(tensor, file, offset, length)
            : throw new InvalidDataException($"its weights in '{location}' are cut short");
    }

    public void Inline()
    {
        byte[] values = new byte[Length];

        // A pipe has no length, and opening one might never end.
        if (Length > 0)
        {
            using var stream = System.IO.File.OpenRead(File);
            stream.Position = Offset;
            stream.ReadExactly(values);
        }

        Tensor.RawData = UnsafeByteOperations.UnsafeWrap(values);
        Tensor.DataLocation = TensorProto.Types.DataLocation.Default;
        Tensor.ExternalData.Clear();
    }

    /// <summary>In Hugging Face's cache, the graph and its data are both links into one other folder.</summary>
    private static bool LeadsNear(string file, string model) =>
        IsWithin(Resolved(file), Resolved(Path.GetDirectoryName(model)!))
        || Path.GetDirectoryName(Resolved(file)) == Path.GetDirectoryName(Resolved(model));

    private static bool IsWithin(string file, string folder) =>
        file.StartsWith(
            Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    /// <summary>With every link on the way followed.</summary>
    private static string Resolved(string path, int links = 0)
    {
        const int MostLinks = 40;
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = Resolved(parent, links), entry = Path.Combine(folder, Path.GetFileName(path));
        return new FileInfo(entry).LinkTarget is not { } target ? entry
            : links < MostLinks ? Resolved(Path.TrimEndingDirectorySeparator(Path.GetFullPath(target, folder)), links + 1)
            : throw new InvalidDataException("the path of its weights is a ring of links");
    }
}
