using System.Text.Json;

namespace UPure.Workspaces;

/// <summary>Training curves as append-only lines of JSON.</summary>
internal static class CurveFile
{
    public const string Name = "curves.jsonl";

    public static void Append(string path, CurvePoint point)
    {
        using var file = new FileStream(
            path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
        file.Position = Math.Max(0, file.Length - 1);
        if (file.ReadByte() is not (-1 or '\n'))
        {
            file.WriteByte((byte)'\n');
        }

        file.Write([.. JsonSerializer.SerializeToUtf8Bytes(point, JsonFile.TypeOf<CurvePoint>()), (byte)'\n']);
    }

    /// <summary>A resumed training repeats the steps since its checkpoint; the first line of each step counts.</summary>
    public static List<CurvePoint> Parse(ReadOnlySpan<byte> text)
    {
        var points = new SortedDictionary<int, CurvePoint>();
        foreach (var line in text.Split((byte)'\n'))
        {
            if (ParseLine(text[line]) is { } point)
            {
                points.TryAdd(point.Step, point);
            }
        }

        return [.. points.Values];
    }

    private static CurvePoint? ParseLine(ReadOnlySpan<byte> line)
    {
        try
        {
            return line.IsEmpty ? null : JsonSerializer.Deserialize(line, JsonFile.TypeOf<CurvePoint>());
        }
        catch (JsonException)
        {
            // A line cut off by a crash, or one still being written.
            return null;
        }
    }
}
