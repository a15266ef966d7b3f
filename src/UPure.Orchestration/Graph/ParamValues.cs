using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace UPure.Orchestration;

internal static class ParamValues
{
    /// <summary>A job's parameter in the form that the workspace keeps.</summary>
    public static JsonElement ToJson(object value) => JsonElement.Parse(value switch
    {
        string text => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"",
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    });
}
