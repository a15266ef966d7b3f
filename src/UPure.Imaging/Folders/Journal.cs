using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace UPure.Imaging;

/// <summary>
/// One written file. <c>Source</c>, <c>Edit</c> and <c>Result</c> are hashes of its input, of what was done, and of itself.
/// </summary>
internal sealed record JournalEntry(
    string Name, string Source, string Edit, string Result, int Channels, int Height, int Width, double Distortion, double Ssim)
{
    /// <summary>A hash of the input folder's real path.</summary>
    public string? Origin { get; init; }

    /// <summary>For a shard or a table, the records of its images, in order.</summary>
    public JournalEntry[]? Images { get; init; }

    [JsonIgnore]
    public ImageShape Shape => new(Channels, Height, Width);

    [JsonIgnore]
    public ImageFidelity Fidelity => new(Distortion, Ssim);

    public static JournalEntry Of(string name, string source, string edit, EditedImage image) => new(
        name, source, edit, "",
        image.Shape.Channels, image.Shape.Height, image.Shape.Width, image.Fidelity.Distortion, image.Fidelity.Ssim);

    /// <summary>For a file that is not one edited image.</summary>
    public static JournalEntry Of(string name, string source, string edit) => new(name, source, edit, "", 1, 1, 1, 0, 1);
}

/// <summary>What has been written into a folder, one JSON line a file. While open, it is also the folder's lock.</summary>
internal sealed partial class Journal : IDisposable
{
    public const string FileName = ".upure-purify.jsonl";
    private readonly ConcurrentDictionary<string, JournalEntry> entries = [];
    private readonly FileStream file;

    public Journal(string folder, string name)
    {
        Directory.CreateDirectory(folder);
        try
        {
            file = new(Path.Join(folder, name), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException fault) when (File.Exists(Path.Join(folder, name)))
        {
            throw new InputException(
                $"{folder} seems to be in use by another purify. Wait for it, or choose another folder. {fault.Message}", fault);
        }

        using var reader = new StreamReader(file, leaveOpen: true);
        int lines = 0;
        for (; reader.ReadLine() is { } line; lines++)
        {
            if (Parse(line) is { Channels: 1 or 3, Height: > 0, Width: > 0 } entry
                && (long)entry.Height * entry.Width <= ImageFile.MaxPixels)
            {
                entries[entry.Name] = entry;
            }
        }

        // Lines that were superseded, or torn by a crash, go.
        if (lines > entries.Count)
        {
            file.SetLength(0);
            entries.Values.ToList().ForEach(Append);
        }
    }

    public ICollection<string> Names => entries.Keys;

    /// <summary>That of the first file written into a folder; null if the folder is no output, or is being written.</summary>
    public static string? OriginOf(string folder)
    {
        try
        {
            string path = Path.Join(folder, FileName);
            return File.Exists(path) ? Parse(File.ReadLines(path).FirstOrDefault(""))?.Origin : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public JournalEntry? Find(string name) => entries.GetValueOrDefault(name);

    /// <summary>A run writes each file once, so only the records of earlier runs are kept in memory.</summary>
    public void Add(JournalEntry entry)
    {
        Append(entry);
        entries.TryRemove(entry.Name, out _);
    }

    public void Dispose() => file.Dispose();

    private void Append(JournalEntry entry)
    {
        byte[] line = [.. JsonSerializer.SerializeToUtf8Bytes(entry, Lines.Default.JournalEntry), (byte)'\n'];
        lock (file)
        {
            file.Write(line);
            file.Flush();
        }
    }

    private static JournalEntry? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize(line, Lines.Default.JournalEntry);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(JournalEntry))]
    private sealed partial class Lines : JsonSerializerContext;
}
