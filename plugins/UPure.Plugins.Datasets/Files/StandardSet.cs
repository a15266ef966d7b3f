using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>A published data set: the names of its files, and where they are downloaded from.</summary>
/// <param name="Name">The plugin's name, and that of its folder in the cache.</param>
/// <param name="PartOf">The part that a file holds, from its name in lower case; null for a file of no use.</param>
/// <param name="Downloads">One archive, or the parts themselves.</param>
internal sealed record StandardSet(string Name, Func<string, string?> PartOf, IReadOnlyList<Download> Downloads)
{
    /// <inheritdoc cref="Locator.Equivalents"/>
    public IReadOnlyList<string> Equivalents { get; init; } = [];

    /// <inheritdoc cref="Locator.IsForeign"/>
    public Func<string, bool> IsForeign { get; init; } = _ => false;

    private Locator Locator =>
        new(Name, folder => PartsIn(folder).Any(), IsOurArchive) { Equivalents = Equivalents, IsForeign = IsForeign };

    /// <summary>Reads every part from <paramref name="path"/>, or else from the cache, which is filled first.</summary>
    public Parts<T> Read<T>(string? path, PluginContext context, Func<PoolFile, T> read)
    {
        string place = path is null ? FillCache(context) : Locator.Find(path) ?? throw NotFound(path);
        var files = Directory.Exists(place)
            ? PartsIn(place).Select(name => PoolFile.At(place, name))
            : Archive.Files(place, context.Cancellation);

        var parts = new Parts<T>(place, Name);
        foreach (var file in files)
        {
            if (PartOfFile(file.Name) is { } part)
            {
                parts.Add(part, file, read);
            }
        }

        return parts;
    }

    private InputException NotFound(string path)
    {
        string cause = Path.Exists(path) ? $"holds no {Name} data" : "does not exist";
        string wanted = Downloads is [var only] ? $"{only.Name} or its unpacked folder" : $"the folder with {Downloads[0].Name}";
        return new($"{path} {cause}. Set dataset.path to {wanted}, or leave it unset to have the data downloaded.");
    }

    private static string Letters(string name) =>
        string.Concat(name.Where(letter => letter is not ('-' or '_' or ' '))).ToLowerInvariant();

    // The digit test keeps cifar10 from taking cifar-100-python.tar.gz.
    private bool IsOurArchive(string file) =>
        Letters(file).StartsWith(Letters(Name), StringComparison.Ordinal)
            && !char.IsAsciiDigit(Letters(file)[Letters(Name).Length]);

    private string? PartOfFile(string name) => PartOf(Path.GetFileName(name).ToLowerInvariant());

    private IEnumerable<string> PartsIn(string folder) =>
        Locator.Names(folder, folders: false).Where(name => PartOfFile(name) is not null);

    private string FillCache(PluginContext context)
    {
        string cache = Path.Join(UserCache.Folder, Name);
        string? found = Directory.Exists(cache) ? Locator.FindUnder(cache) : null;
        Downloader.Fetch([.. Downloads.Where(IsMissing)], found ?? cache, Download.Mirror, context);
        return found ?? Locator.FindUnder(cache)!;

        // Parts that are published one by one may also be missing one by one.
        bool IsMissing(Download download) =>
            found is null || (Directory.Exists(found) && Lacks(found, download));

        bool Lacks(string folder, Download download) =>
            PartOfFile(download.Name) is { } part && !PartsIn(folder).Select(PartOfFile).Contains(part);
    }
}
