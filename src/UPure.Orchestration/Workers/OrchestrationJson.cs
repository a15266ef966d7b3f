using System.Text.Json;
using System.Text.Json.Serialization;

namespace UPure.Orchestration;

[JsonSerializable(typeof(StageTask))]
[JsonSerializable(typeof(WorkerMessage))]
internal sealed partial class OrchestrationJson : JsonSerializerContext
{
    /// <summary>A job's parameter.</summary>
    public static JsonElement Element(object value) => JsonElement.Parse(value switch
    {
        string text => $"\"{JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"",
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture)!,
    });
}
