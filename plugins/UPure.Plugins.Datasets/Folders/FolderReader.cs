using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

internal sealed record FolderImage(FolderPlace Place, string Label, Picture Picture)
{
    public (int Height, int Width) Size => (Picture.Shape.Height, Picture.Shape.Width);
}

/// <summary>
/// Decodes the images of a folder or archive. Files are read in order, a batch at a time, and decoded on all threads.
/// </summary>
internal sealed class FolderReader(int? size, PluginContext context)
{
    private const int BatchFiles = 2048, BatchBytes = 64 << 20;
    private static readonly EnumerationOptions Nearby = new() { RecurseSubdirectories = true, MaxRecursionDepth = 2 };
    private readonly List<(FolderPlace Place, string Label, byte[] Bytes)> batch = [];
    private long batchBytes, pixelBytes;

    public List<FolderImage> Images { get; } = [];

    /// <summary>The class folders of the training split, also those with no image.</summary>
    public SortedSet<string> Classes { get; } = new(StringComparer.Ordinal);

    /// <summary>One of the images that lie in no split, if there are any.</summary>
    public string? Unused { get; private set; }

    public void Read(string home)
    {
        string task = $"Reading {Path.GetFileName(home)}";
        foreach (var file in Directory.Exists(home) ? FilesOnDisk(home, task) : Archive.Files(home, context, task))
        {
            if (FolderPlace.Of(file.Name) is not { } place)
            {
                Unused ??= ImageFolder.IsImageName(file.Name) ? file.Label : null;
                continue;
            }

            if (place is { Split: Split.Train, Class: { } name })
            {
                Classes.Add(name);
            }

            if (file.ReadIfImage() is { } bytes)
            {
                batch.Add((place, file.Label, bytes));
                if ((batchBytes += file.Length) >= BatchBytes || batch.Count == BatchFiles)
                {
                    DecodeBatch(home);
                }
            }
        }

        DecodeBatch(home);
    }

    private IEnumerable<DataFile> FilesOnDisk(string home, string task)
    {
        string[] splits = [.. Locator.Names(home, folders: true).Where(name => FolderPlace.SplitNamed(name) is not null)];
        string[] images = [.. Under(ImageFolder.List)];
        Unused = Locator.Names(home, folders: true).Except(splits)
            .SelectMany(other => Directory.EnumerateFiles(Path.Join(home, other), "*", Nearby))
            .Concat(Directory.EnumerateFiles(home, "*", new EnumerationOptions()))
            .FirstOrDefault(path => ImageFolder.IsImageName(Path.GetRelativePath(home, path)));
        return Under(split => Locator.Names(split, folders: true)).Select(DataFile.Folder).Concat(images.Select((name, index) =>
        {
            context.Progress?.Report(new(task, index + 1, images.Length));
            return DataFile.OnDisk(home, name);
        }));

        IEnumerable<string> Under(Func<string, IEnumerable<string>> list) =>
            splits.SelectMany(split => list(Path.Join(home, split)).Select(name => $"{split}/{name}"));
    }

    private void DecodeBatch(string home)
    {
        var decoded = new FolderImage[batch.Count];
        Workers.For(batch.Count, index =>
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var (place, label, bytes) = batch[index];
            var picture = ImageFile.Decode(bytes, label);
            picture = size is { } side ? Resampler.Square(picture, side) : new(picture.Shape, picture.Pixels);
            Limits.CheckMemory($"{home}: what is decoded so far", Interlocked.Add(ref pixelBytes, picture.Shape.Size));
            decoded[index] = new(place, label, picture);
        });
        Images.AddRange(decoded);
        batch.Clear();
        batchBytes = 0;

        // Checked at once, since photos of many sizes would fill the memory before the end.
        if (decoded.FirstOrDefault(image => image.Size != Images[0].Size) is { } other)
        {
            throw new InputException(
                $"{other.Label} is {other.Picture.Shape}, but {Images[0].Label} is {Images[0].Picture.Shape}. " +
                "Set dataset.size to scale all to one size.");
        }
    }
}
