using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>Python writes NaN and Infinity into JSON, which has no such numbers. They pass a parser as marked strings.</summary>
internal static partial class NonFinite
{
    private const string Mark = "upure-non-finite:";

    public static string Hidden(string json) =>
        json.Contains("NaN", StringComparison.Ordinal) || json.Contains("Infinity", StringComparison.Ordinal)
            ? StringOrNumber().Replace(json, match => match.ValueSpan[0] == '"' ? match.Value : $"\"{Mark}{match.Value}\"")
            : json;

    public static string Bare(string text) => text.Replace(Mark, "");

    public static string Shown(string json) => Marked().Replace(json, "$1");

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"|NaN|-?Infinity
        """)]
    private static partial Regex StringOrNumber();

    [GeneratedRegex($"\"{Mark}(NaN|-?Infinity)\"")]
    private static partial Regex Marked();
}
