using Microsoft.Extensions.Logging;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>Your own image files, in train/CLASS, test/CLASS and an optional unlabeled folder, or an archive of those.</summary>
[Dataset("folder")]
public sealed class FolderDataset(FolderOptions options, ILogger? logger = null) : IDataset, ICheckOptions
{
    private const string Layout = "Set dataset.path to a folder or archive with train/CLASS and test/CLASS folders of images.";
    private const string NoPath = $"The folder data set has no path. {Layout}";

    private static readonly Locator Locator = new(
        "an image data set",
        IsHome: folder => Locator.Names(folder, folders: true).Any(name => FolderPlace.SplitNamed(name) == Split.Train),
        IsArchive: _ => true)
    {
        // A class may be called train, too.
        IsForeign = name => FolderPlace.SplitNamed(name) is not null,
    };

    public void Check(OptionCheck check)
    {
        if (options.Path is null)
        {
            check.Fail("path", NoPath);
        }
    }

    public DatasetContent Load(PluginContext context)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.Path ?? throw new InputException(NoPath)));
        string home = ParentOfSplit(path) ?? Locator.Find(path) ?? throw new InputException(
            $"{path} {(Path.Exists(path) ? "holds no train folder" : "does not exist")}. {Layout}");
        var reader = new FolderReader(options.Size, context);
        reader.Read(home);
        string[] classes = [.. reader.Classes];
        CheckLayout(home, reader.Images, classes);
        if (reader.Unused is { } unused)
        {
            logger?.LogWarning("Images outside the train, test and unlabeled folders are not used, such as {Image}.", unused);
        }

        // Sorted by name, so that an archive and its unpacked folder are the same data set.
        var splits = reader.Images
            .OrderBy(image => image.Place.Rest, StringComparer.Ordinal)
            .ToLookup(image => image.Place.Split);
        var shape = reader.Images.Select(image => image.Picture.Shape).MaxBy(found => found.Channels);
        return new(classes, Labeled(Split.Train), Labeled(Split.Test))
        {
            Unlabeled = splits.Contains(Split.Unlabeled) ? Images(Split.Unlabeled) : null,
        };

        LabeledImages Labeled(Split split) =>
            new(Images(split),
                [.. splits[split].Select(image => Array.BinarySearch(classes, image.Place.Class, StringComparer.Ordinal))]);

        ImageList Images(Split split) =>
            new(shape, [.. splits[split].Select(image => image.Picture.WithChannels(shape.Channels))]);
    }

    private static string? ParentOfSplit(string path) =>
        Directory.Exists(path) && FolderPlace.SplitNamed(Path.GetFileName(path)) is not null
            && Locator.IsHome(Path.GetDirectoryName(path)!)
            ? Path.GetDirectoryName(path)
            : null;

    private static void CheckLayout(string home, List<FolderImage> images, string[] classes)
    {
        if (images.Select(image => image.Place.Root).Distinct().ToArray() is [var one, var another, ..])
        {
            throw new InputException(
                $"{home} holds data sets in both '{one}' and '{another}'. Unpack it, and set dataset.path to one.");
        }

        var labeled = images.Where(image => image.Place.Split != Split.Unlabeled).ToLookup(image => image.Place.Split);
        if (!labeled.Contains(Split.Train) || !labeled.Contains(Split.Test))
        {
            throw new InputException(
                $"{home} has no images in a {(labeled.Contains(Split.Train) ? "test" : "train")} folder. {Layout}");
        }

        var known = classes.ToHashSet<string?>();
        if (labeled.SelectMany(split => split).FirstOrDefault(image => !known.Contains(image.Place.Class)) is { } stray)
        {
            throw new InputException(stray.Place.Class is null
                ? $"{stray.Label} lies in no class folder. Move it into one, or into the unlabeled folder."
                : $"{stray.Label} is of the class '{stray.Place.Class}', which the train folder lacks. Rename one.");
        }

        if (classes.Except(labeled[Split.Train].Select(image => image.Place.Class)).FirstOrDefault() is { } empty)
        {
            throw new InputException($"{home}: the class folder train/{empty} has no images. Add some, or remove the folder.");
        }
    }
}

/// <param name="Path">The folder or archive. It must be given.</param>
/// <param name="Size">Crop each image to its central square and scale that to this side. Unset: all must have one size.</param>
public sealed record FolderOptions([Path] string? Path = null, [Bounds(8, 4096)] int? Size = null);
