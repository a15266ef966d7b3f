using System.IO.Hashing;
using System.Text;

namespace UPure.Orchestration;

/// <summary>Hashes what the files and folders named in options hold, each once.</summary>
internal sealed class PathDigests
{
    private readonly Dictionary<string, string> known = [];

    /// <summary>A path that is not there stands for itself: plans need no files, and the plugin says what is missing.</summary>
    public string Of(string path)
    {
        if (!known.TryGetValue(path, out string? digest))
        {
            digest = Path.Exists(path) ? Hash(path) : path;
            known[path] = digest;
        }

        return digest;
    }

    private static string Hash(string path)
    {
        var hash = new XxHash128();
        var everyFile = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 };
        string[] files = File.Exists(path) ? [path] : Directory.GetFiles(path, "*", everyFile);
        foreach (string file in files.Order(StringComparer.Ordinal))
        {
            using var content = File.OpenRead(file);
            hash.Append(Encoding.UTF8.GetBytes($"{Path.GetRelativePath(path, file)}\0{content.Length}\0"));
            hash.Append(content);
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
