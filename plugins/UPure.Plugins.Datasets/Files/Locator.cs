using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>Finds a data set at a path that may be a little above or below it.</summary>
/// <param name="Title">What messages call the data set.</param>
/// <param name="IsHome">Whether a folder directly holds the data set.</param>
/// <param name="IsArchive">Whether an archive of this name, found in a folder, is the data set's.</param>
internal sealed record Locator(string Title, Func<string, bool> IsHome, Func<string, bool> IsArchive)
{
    /// <summary>
    /// The names of the publisher's own folders and archives. They hold the same images, so the first one found serves.
    /// </summary>
    public IReadOnlyList<string> Equivalents { get; init; } = [];

    /// <summary>Whether a folder's name shows that it holds another data set with the same file names.</summary>
    public Func<string, bool> IsForeign { get; init; } = _ => false;

    /// <summary>The entries of a folder in ordinal order, without those that file managers add.</summary>
    public static IEnumerable<string> Names(string folder, bool folders)
    {
        var options = new EnumerationOptions();
        var paths = folders
            ? Directory.EnumerateDirectories(folder, "*", options)
            : Directory.EnumerateFiles(folder, "*", options);
        return paths.Select(path => Path.GetFileName(path))
            .Where(name => !ImageFolder.IsJunk(name))
            .Order(StringComparer.Ordinal);
    }

    /// <summary>The data set's folder or archive: the path itself, the nearest one under it, or its parent.</summary>
    public string? Find(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (!Path.Exists(path))
        {
            return null;
        }

        if (File.Exists(path) && Path.GetExtension(path).ToLowerInvariant() is ".bz2" or ".xz" or ".zst" or ".7z" or ".rar")
        {
            throw new InputException(
                $"{path} is no tar, gzipped tar or zip archive. Unpack it, and set dataset.path to its folder.");
        }

        string? found = Directory.Exists(path) ? FindUnder(path) : Archive.IsArchiveName(path) ? path : null;
        return found ?? (Path.GetDirectoryName(path) is { } parent && IsHome(parent) ? parent : null);
    }

    public string? FindUnder(string root) => Damage.Guard(root, () =>
    {
        // An archive ranks just after the folder that unpacking it would make.
        string[] level = [root], archives = [];
        for (int depth = 0; depth <= Limits.SearchDepth; depth++)
        {
            if ((Choose([.. level.Where(IsHome)]) ?? Choose(archives)) is { } found)
            {
                return found;
            }

            archives = Children(level, folders: false, name => Archive.IsArchiveName(name) && IsArchive(name));
            level = depth < Limits.SearchDepth ? Children(level, folders: true, name => !IsForeign(name)) : [];
        }

        return null;
    });

    private static string[] Children(string[] parents, bool folders, Func<string, bool> wanted) =>
        [.. parents.SelectMany(parent => Names(parent, folders).Where(wanted).Select(name => Path.Join(parent, name)))];

    private bool AreEquivalent(string[] places) =>
        places.DistinctBy(Path.GetDirectoryName).Count() == 1 && !places.Select(Path.GetFileName).Except(Equivalents).Any();

    private string? Choose(string[] places) =>
        places.Length <= 1 || AreEquivalent(places)
            ? places.FirstOrDefault()
            : throw new InputException(
                $"Both {places[0]} and {places[1]} look like {Title}. Set dataset.path to the one you mean.");
}
