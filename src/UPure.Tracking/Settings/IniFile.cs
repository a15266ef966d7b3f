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
        (string Key, int Indent)? last = null;
        foreach (var (index, raw) in Lines(path).Index().Where(line => line.Item.Trim() is not ("" or ['#' or ';', ..])))
        {
            var (line, indent) = (raw.Trim().Replace("%%", "%", StringComparison.Ordinal), raw.Length - raw.TrimStart().Length);
            if (indent > last?.Indent)
            {
                section![last.Value.Key] += $"\n{line}";
            }
            else if (line is ['[', ..] && line.LastIndexOf(']') is > 1 and var end)
            {
                (section, last) = (sections[line[1..end]] = sections.GetValueOrDefault(line[1..end]) ?? [], null);
            }
            else if (section is not null && line.IndexOfAny(['=', ':']) is > 0 and var mark)
            {
                last = (line[..mark].TrimEnd().ToLowerInvariant(), indent);
                section[last.Value.Key] = line[(mark + 1)..].TrimStart();
            }
            else
            {
                // The line is not quoted, since it may hold a secret.
                string wanted = section is null ? "a [section] must come first" : "write key = value";
                throw new TrackingException($"{path}:{index + 1}: this line is no setting; {wanted}.");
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
