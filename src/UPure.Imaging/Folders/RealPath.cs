namespace UPure.Imaging;

/// <summary>Paths with every link resolved, so that two names of one place compare equal.</summary>
internal static class RealPath
{
    private const int MaxLinks = 40;

    private static readonly StringComparison Comparison =
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    /// <summary>The path need not exist.</summary>
    /// <exception cref="IOException">Its links lead in a circle.</exception>
    public static string Of(string path)
    {
        int links = 0;
        return Resolve("", Path.GetFullPath(path));

        string Resolve(string from, string rest)
        {
            string root = Path.GetPathRoot(rest) ?? "";
            string current = root.Length > 0 ? root : from;
            string[] names = rest[root.Length..].Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
            foreach (string name in names)
            {
                string next = Path.GetFullPath(Path.Join(current, name));
                current = new FileInfo(next).LinkTarget is not { } target ? next
                    : ++links <= MaxLinks ? Resolve(current, target)
                    : throw new IOException("Its links lead in a circle.");
            }

            return current;
        }
    }

    /// <summary>Whether the real path <paramref name="inner"/> is <paramref name="outer"/> or lies under it.</summary>
    public static bool IsWithin(string inner, string outer)
    {
        char separator = Path.DirectorySeparatorChar;
        return (inner + separator).StartsWith(outer.TrimEnd(separator) + separator, Comparison);
    }
}
