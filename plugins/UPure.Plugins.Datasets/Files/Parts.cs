using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>What was read from each file of a standard data set.</summary>
internal sealed class Parts<T>(string place, string dataset)
{
    private readonly Dictionary<string, (PoolFile File, T Content)> parts = [];

    public IEnumerable<string> Names => parts.Keys;

    public T this[string part] => Get(part).Content;

    public void Add(string part, PoolFile file, Func<PoolFile, T> read)
    {
        if (!parts.TryGetValue(part, out var first))
        {
            parts[part] = (file, read(file));
        }
        else if (Path.GetDirectoryName(first.File.Name) != Path.GetDirectoryName(file.Name))
        {
            throw new InputException(
                $"{place} holds both {first.File.Name} and {file.Name}. Unpack it, and set dataset.path to one folder.");
        }

        // Otherwise it is the same part in a second form, such as a gzipped file beside its content.
    }

    /// <summary>Joins the images of one file with the labels of another.</summary>
    public LabeledImages Pair(string images, string labels)
    {
        var (imageFile, imageContent) = Get(images);
        var (labelFile, labelContent) = Get(labels);
        return imageContent is IReadOnlyImageSet set && labelContent is int[] classes && set.Count == classes.Length
            ? new(set, classes)
            : throw new InputException(
                $"{labelFile.Location} does not hold one label for each image of {imageFile.Name}. Download both again.");
    }

    private (PoolFile File, T Content) Get(string part) => parts.TryGetValue(part, out var found)
        ? found
        : throw new InputException(
            $"{place} lacks the file {part} of {dataset}. Add it, or leave dataset.path unset to have the data downloaded. " +
            "For image files in class folders, use the data set 'folder'.");
}
