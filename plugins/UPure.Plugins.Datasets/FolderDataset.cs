using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>
/// Your own images, in a folder or any container that scan reads, with their classes as folders or in a list, and with or
/// without a test set.
/// </summary>
[Dataset("folder")]
public sealed class FolderDataset(FolderOptions options) : IDataset, ICheckOptions
{
    private const string NoPath = "The folder data set has no path. Set dataset.path to a folder or archive of images.";

    private static readonly Locator Locator = new(
        "an image data set",
        IsHome: folder => Locator.Names(folder, folders: true).Any(name => Names.ExactRole(name) == Role.Train),
        IsArchive: _ => true)
    {
        // A class may be called train, too.
        IsForeign = name => Names.ExactRole(name) is not null,
    };

    public void Check(OptionCheck check)
    {
        if (options.Path is null)
        {
            check.Fail("path", NoPath);
        }

        if (options is { Fit: not Fit.Crop, Size: null })
        {
            check.Fail("fit", "It says how images are brought to a size. Set dataset.size too.");
        }

        if (options.TestShare is 0 or 1)
        {
            check.Fail("test_share", "Both training and the test need images. Use a share between 0 and 1, such as 20%.");
        }
    }

    public DatasetContent Load(PluginContext context)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.Path ?? throw new InputException(NoPath)));
        if (!Path.Exists(path))
        {
            throw new InputException($"{path} does not exist. Set dataset.path to a folder or archive of images.");
        }

        var cache = new DecodedCache(options with { Path = path });
        if (cache.Read(context) is { } kept)
        {
            return kept;
        }

        var reading = new PoolOptions { Progress = context.Progress, Cancellation = context.Cancellation };
        var (pool, reader, layout) = Plain(path, reading) ?? Whole(path, reading);
        using (pool)
        {
            if (pool.Marks is [var mark, ..])
            {
                throw new InputException(mark);
            }

            var sources = DecodedCache.SourcesOf(path, pool);
            var decoder = new PoolDecoder(pool, reader, layout, options);
            var content = decoder.Decode();
            return decoder.WasCostly ? cache.Write(sources, content) : content;
        }
    }

    /// <summary>
    /// Folders named train and test with the same classes in them, at or near the path. They are the data set whatever else
    /// lies around them.
    /// </summary>
    private (Pool, LayoutReader, Layout)? Plain(string path, PoolOptions reading)
    {
        if (options is not { Test: null, LabelList: null, LabelColumn: null } || HomeNear(path) is not { } home)
        {
            return null;
        }

        var folders = (Directory.Exists(home) ? Locator.Names(home, folders: true) : [])
            .ToLookup(name => Names.ExactRole(name) is not null);
        Pool? pool = null;
        try
        {
            pool = Pool.Open(home, reading with { FilesOnly = true, Parts = Directory.Exists(home) ? [.. folders[true]] : null });
            var reader = ReaderOf(pool);
            if (reader.ReadPlain() is { } layout)
            {
                layout.Account.LeaveOut(Directory.Exists(home) ? ImagesBeside(home, folders[false]) : []);
                layout.Account.Notes.InsertRange(0, home == path ? [] : [$"The data set is in {home}."]);
                return (pool, reader, layout);
            }
        }
        catch (InputException)
        {
            // Reading the whole path says what is wrong, if anything is.
        }

        pool?.Dispose();
        return null;
    }

    private (Pool, LayoutReader, Layout) Whole(string path, PoolOptions reading)
    {
        bool isList = File.Exists(path) && ListFile.IsListName(path);
        var pool = Pool.Open(isList ? Path.GetDirectoryName(path)! : ParentOfSplit(path) ?? path, reading);
        try
        {
            var reader = ReaderOf(pool);
            return (pool, reader, reader.Read());
        }
        catch
        {
            pool.Dispose();
            throw;
        }
    }

    private LayoutReader ReaderOf(Pool pool) =>
        new(pool, new(options.TestShare, options.SplitSeed, options.Test, options.LabelList, options.LabelColumn));

    private static string? HomeNear(string path)
    {
        try
        {
            return ParentOfSplit(path) ?? Locator.Find(path);
        }
        catch (InputException) when (Directory.Exists(path))
        {
            // Several archives may be shards, and several train folders those of classes.
            return null;
        }
    }

    private static string? ParentOfSplit(string path) =>
        Directory.Exists(path) && Names.ExactRole(Path.GetFileName(path)) is not null
            && Locator.IsHome(Path.GetDirectoryName(path)!)
            ? Path.GetDirectoryName(path)
            : null;

    /// <summary>
    /// The first image of each other folder, and of the home itself. They may be large, so they are not counted.
    /// </summary>
    private static IEnumerable<string> ImagesBeside(string home, IEnumerable<string> folders) =>
        folders.Select(folder => (Folder: folder, Depth: 2)).Append((Folder: "", Depth: 0))
            .Select(place => Directory
                .EnumerateFiles(
                    Path.Join(home, place.Folder),
                    "*",
                    new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = place.Depth })
                .Select(file => Path.GetRelativePath(home, file).Replace('\\', '/'))
                .FirstOrDefault(ImageFolder.IsImageName))
            .OfType<string>();
}

/// <param name="Path">The folder, archive, shards or table. It must be given.</param>
/// <param name="Size">Make each image square, as fit says, and scale it to this side. Unset: all must have one size.</param>
/// <param name="TestShare">The share of each class that is held out for the test, where the data has no test set.</param>
/// <param name="SplitSeed">Decides which images those are. Jobs of every seed are tested on the same ones.</param>
/// <param name="Test">
/// The folder or split to test on, such as val. Unset: test if it has labels, or else the validation set.
/// </param>
/// <param name="LabelList">
/// The name of the list of labels, in the data set; * matches anything. Unset: any that names its images.
/// </param>
/// <param name="LabelColumn">
/// The column of the list that holds the class, by its title or its number from 1. Unset: by its title.
/// </param>
/// <param name="Background">What transparent images are laid on. With none, their transparency is dropped.</param>
/// <param name="Fit">How size makes an image square: crop keeps its middle, pad adds margins, and stretch distorts it.</param>
public sealed record FolderOptions(
    [Path] string? Path = null,
    [Bounds(8, 4096)] int? Size = null,
    [OmittedAtDefault, Bounds(0, 1)] double TestShare = LayoutOptions.UsualTestShare,
    [OmittedAtDefault, Bounds(0)] int SplitSeed = 0,
    string? Test = null,
    string? LabelList = null,
    string? LabelColumn = null,
    [OmittedAtDefault] Background Background = Background.None,
    [OmittedAtDefault] Fit Fit = Fit.Crop);

public enum Fit
{
    Crop,
    Pad,
    Stretch,
}

public enum Background
{
    None,
    White,
    Black,
    Grey,
}
