namespace UPure.Tracking;

/// <summary>
/// A file of Python's <c>configparser</c>. Unlike other INI dialects it keeps quotes, and a <c>#</c> after a value,
/// which matters in a password.
/// </summary>
internal static class IniFile
{
    public const string Default = "DEFAULT";
    private const int Largest = 1 << 20;

    /// <summary>Each section's own values, by keys in lower case. A file that does not exist has no sections.</summary>
    public static Dictionary<string, Dictionary<string, string>> Read(string path)
    {
        var sections = new Dictionary<string, Dictionary<string, string>>();
        Dictionary<string, string>? section = null;
        foreach (var (index, line) in Lines(path).Select(line => line.Trim()).Index())
        {
            if (line is ['[', ..] && line.LastIndexOf(']') is > 1 and var end)
            {
                section = sections[line[1..end]] = sections.GetValueOrDefault(line[1..end]) ?? [];
            }
            else if (line is not ("" or ['#' or ';', ..]))
            {
                // The line is not quoted, since it may hold a secret.
                int mark = line.IndexOfAny(['=', ':']);
                if (section is null || mark < 1)
                {
                    string wanted = section is null ? "a [section] must come first" : "write key = value";
                    throw new TrackingException($"{path}:{index + 1}: this line is no setting; {wanted}.");
                }

                section[line[..mark].TrimEnd().ToLowerInvariant()] =
                    line[(mark + 1)..].TrimStart().Replace("%%", "%", StringComparison.Ordinal);
            }
        }

        return sections;
    }

    private static string[] Lines(string path)
    {
        try
        {
            return !File.Exists(path) ? []
                : new FileInfo(path).Length <= Largest ? File.ReadAllLines(path)
                : throw new TrackingException($"{path} is over 1 MB, too large for a file of settings. Correct or remove it.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new TrackingException($"Cannot read {path}: {fault.Message} Make it readable, or remove it.");
        }
    }
}
