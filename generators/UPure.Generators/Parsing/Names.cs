using System.Text.RegularExpressions;

namespace UPure.Generators;

/// <summary>Spellings of a name in C# and in experiment files.</summary>
internal static class Names
{
    private static readonly Regex Word = new(@"\p{Lu}+\d*(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\d]+");

    public static string Snake(string name) => string.Join("_", Words(name));

    public static string Kebab(string name) => string.Join("-", Words(name));

    public static string Pascal(string name) => string.Concat(
        Regex.Split(name, @"[^\p{L}\d]")
            .Where(part => part.Length > 0)
            .Select(part => char.ToUpperInvariant(part[0]) + part.Substring(1)));

    public static bool IsPluginName(string name) => name != "none" && Regex.IsMatch(name, @"^[a-z][a-z0-9]*(-[a-z0-9]+)*\z");

    private static IEnumerable<string> Words(string name) =>
        Word.Matches(name).Cast<Match>().Select(word => word.Value.ToLowerInvariant());
}
