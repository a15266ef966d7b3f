using System.Text.RegularExpressions;

namespace UPure.Reporting;

/// <summary>Documents travel, and an absolute path in one tells its author's name and machine.</summary>
internal static partial class LocalPaths
{
    /// <summary>The text, with only the last name of each absolute path in it.</summary>
    public static string Hidden(string text) => Folders().Replace(text, "");

    public static bool IsAbsolute(string text) => text is ['/', _, ..] or [_, ':', '/' or '\\', ..];

    /// <summary>For each path, as many of its last names as tell it from the others.</summary>
    public static Dictionary<string, string> Shortest(IEnumerable<string> paths)
    {
        static string Tail(string path, int names) => string.Join('/', path.Split('/', '\\').TakeLast(names));
        string[] all = [.. paths.Distinct()];
        return all.ToDictionary(path => path, path => "…/" + Enumerable.Range(1, path.Length).Select(names => Tail(path, names))
            .First(tail =>
                Tail(path, path.Length) == tail || all.Count(other => other.EndsWith($"/{tail}", StringComparison.Ordinal)) < 2)
            .TrimStart('/'));
    }

    // Between quotes, a folder's name may hold any spaces, and elsewhere up to two. A path that climbs far tells as much.
    [GeneratedRegex("""
        (?<=')(?:[A-Za-z]:\\|/|\.\./\.\./)[^'\n]*[/\\](?=[^'\n]+')
        | (?<=^|[\s'"=(\[,]) (?:[A-Za-z]:[/\\]|/)
          (?: [^\s/\\'"]+[/\\] | [^\s/\\'".]+(?:\ \w[^\s/\\'":;,=]*){1,2}[/\\] )* (?=[\w.~])
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Folders();
}
