using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace UPure.Onnx;

/// <summary>What our exports say beside their graph. Other files may lack any of it.</summary>
/// <param name="Classes">The class names in the order of the logits.</param>
/// <param name="Mean">What is taken from each channel, on the 0–255 scale.</param>
/// <param name="Deviation">What each channel is then divided by.</param>
/// <param name="Background">The level that transparent images were laid on; null if their alpha was dropped.</param>
/// <param name="Fit">How images of other proportions were fitted, as <c>dataset.fit</c> says; null for the default.</param>
public sealed record ExportNotes(
    IReadOnlyList<string>? Classes, IReadOnlyList<float>? Mean, IReadOnlyList<float>? Deviation, byte? Background = null,
        string? Fit = null)
{
    internal const string Producer = "upure", MeanName = "input.mean", DeviationName = "input.std";

    private const string ClassesKey = "classes", BackgroundKey = "background", FitKey = "fit";

    internal IEnumerable<StringStringEntryProto> Metadata =>
        from entry in new[] { (ClassesKey, JsonSerializer.Serialize(Classes)), (BackgroundKey, $"{Background}"), (FitKey, Fit) }
        where !string.IsNullOrEmpty(entry.Item2)
        select new StringStringEntryProto { Key = entry.Item1, Value = entry.Item2 };

    /// <summary>Takes an export's normalisation out of its graph, since the host does that for every model.</summary>
    internal static ExportNotes Read(ModelProto model, Graph graph)
    {
        string? Text(string key) => model.MetadataProps.LastOrDefault(entry => entry.Key == key)?.Value;
        float[] Values(string name) => [.. MemoryMarshal.Cast<byte, float>(graph.Constants[name].RawData.Span)];

        var notes = new ExportNotes(Names(Text(ClassesKey)), null, null);
        if (model.ProducerName != Producer
            || graph.Nodes is not [{ OpType: "Sub", Input: [var images, MeanName] }, var scaled, ..]
            || scaled is not { OpType: "Div", Input: [_, DeviationName] }
            || Values(MeanName) is not { Length: > 0 } mean || Values(DeviationName) is not { Length: > 0 } deviation)
        {
            return notes;
        }

        graph.Nodes[1] = Nodes.Of("Identity", [images], scaled.Output[0]);
        graph.Prune();
        byte? background = Text(BackgroundKey) is { } level ? byte.Parse(level, CultureInfo.InvariantCulture) : null;
        return notes with { Mean = mean, Deviation = deviation, Background = background, Fit = Text(FitKey) };
    }

    private static string[]? Names(string? json)
    {
        try
        {
            return json is not null && JsonSerializer.Deserialize<string[]>(json) is { } names && !names.Contains(null)
                ? names
                : null;
        }
        catch (JsonException)
        {
            // Another exporter's key of the same name.
            return null;
        }
    }
}
