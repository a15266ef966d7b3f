using System.IO.Hashing;
using System.Text;

namespace UPure.Orchestration;

/// <summary>Hashes what the files and folders named in options hold, each once.</summary>
internal sealed class PathDigests
{
    private readonly Dictionary<string, string> known = [];

    /// <summary>A path that is not there stands for itself: plans need no files, and the plugin says what is missing.</summary>
    public string Of(string path) => known.TryGetValue(path, out string? digest) ? digest : known[path] = Path.Exists(path) ? Hash(path) : path;

    private static string Hash(string path)
    {
        var hash = new XxHash128();
        var everyFile = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 };
        foreach (string file in File.Exists(path) ? [path] : Directory.GetFiles(path, "*", everyFile).Order(StringComparer.Ordinal).ToArray())
        {
            using var content = File.OpenRead(file);
            hash.Append(Encoding.UTF8.GetBytes($"{Path.GetRelativePath(path, file)}\0{content.Length}\0"));
            hash.Append(content);
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
