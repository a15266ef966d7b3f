using System.Text.Json;
using UPure.Imaging;

namespace UPure.Training;

/// <summary>What a model's user must know besides its tensors.</summary>
/// <param name="Model">The model plugin's name.</param>
/// <param name="Options">Its options, as experiment files write them.</param>
/// <param name="Classes">The class names in the order of the logits.</param>
/// <param name="Shape">The images' shape; null if the workspace is older than that record.</param>
/// <param name="Background">The level that transparent images were laid on; null if their alpha was dropped.</param>
/// <param name="Fit">How images of other proportions were fitted, as <c>dataset.fit</c> says; null for the default.</param>
public sealed record ModelCard(
    string Model, IReadOnlyDictionary<string, string> Options, IReadOnlyList<string> Classes, ImageShape? Shape, byte? Background,
    string? Fit = null)
{
    internal const string ClassesKey = "classes";
    private const string OwnKey = "upure";
    private static readonly JsonSerializerOptions Style = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    internal Dictionary<string, string> Texts => new()
    {
        [ClassesKey] = Join(Classes),
        [OwnKey] = JsonSerializer.Serialize(
            new Own(Model, Options, Shape is { } shape ? [shape.Channels, shape.Height, shape.Width] : null, Background, Fit),
            Style),
    };

    internal static string Join(IEnumerable<string> classes) => JsonSerializer.Serialize(classes);

    internal static ModelCard? Of(Dictionary<string, string> texts)
    {
        if (!texts.TryGetValue(OwnKey, out string? json))
        {
            return null;
        }

        var own = JsonSerializer.Deserialize<Own>(json, Style)!;
        ImageShape? shape = own.Size switch
        {
            null => null,
            [>= 1 and <= 16, >= 1 and <= 16_384, >= 1 and <= 16_384] => new(own.Size[0], own.Size[1], own.Size[2]),
            _ => throw new InvalidDataException("its input size is none that an image can have"),
        };
        return new(
            own.Model, own.Options, JsonSerializer.Deserialize<string[]>(texts[ClassesKey])!, shape, own.Background, own.Fit);
    }

    private sealed record Own(
        string Model, IReadOnlyDictionary<string, string> Options, int[]? Size, byte? Background, string? Fit = null);
}
