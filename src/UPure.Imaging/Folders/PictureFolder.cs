using System.Collections.Concurrent;

namespace UPure.Imaging;

/// <summary>The images under a folder, read when they are needed. A file that cannot be read is noted and passed over.</summary>
public sealed class PictureFolder
{
    private readonly ConcurrentDictionary<string, FileFault> faults = [];
    private readonly FolderSurvey survey;

    /// <summary>Lists the images as <see cref="ImageFolder.List"/> does.</summary>
    /// <param name="root">The folder.</param>
    /// <param name="without">A folder under it to leave out, such as the one that results go to.</param>
    /// <exception cref="InputException">There is no such folder, or it holds no image.</exception>
    public PictureFolder(string root, string? without = null)
    {
        Root = root;
        survey = ImageFolder.Survey(root, without);
        survey.Faults.ForEach(fault => faults[fault.Path] = fault);
        if (Paths.Count == 0)
        {
            throw new InputException(Faults is [var first, ..] ? first.Message
                : $"{root} holds no images{(OtherFiles is [var other, ..] ? $", only files such as {other}" : "")}. " +
                  "Give a folder with PNG, JPEG or WebP files at any depth; unpack archives first.");
        }
    }

    /// <summary>The folder, as it was given.</summary>
    public string Root { get; }

    /// <summary>The images, relative to <see cref="Root"/>, in ordinal order.</summary>
    public IReadOnlyList<string> Paths => survey.Images;

    /// <summary>The files that are neither images nor junk.</summary>
    public IReadOnlyList<string> OtherFiles => survey.OtherFiles;

    /// <summary>What could not be used so far, by path.</summary>
    public IReadOnlyList<FileFault> Faults => [.. faults.Values.OrderBy(fault => fault.Path, StringComparer.Ordinal)];

    /// <summary>Where passes over the folder report.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    /// <summary>Stops a pass over the folder.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>The real paths of the folders that hold the images.</summary>
    internal IReadOnlyList<string> RealFolders => survey.Folders;

    internal PictureSource Source =>
        new(Paths.Count, (index, use) => Visit(index, (_, decode) => use(decode())), Progress, Cancellation);

    /// <summary>
    /// The image at an index of <see cref="Paths"/>; null if it cannot be read, and <see cref="Faults"/> then says why.
    /// </summary>
    public Picture? Read(int index)
    {
        Picture? picture = null;
        Visit(index, (_, decode) => picture = decode());
        return picture;
    }

    /// <summary>The images that have one shape, up to a number, read from an even spread of the files.</summary>
    public IReadOnlyImageSet Sample(ImageShape shape, int most)
    {
        int[] candidates = [.. Enumerable.Range(0, Paths.Count).Where(index => Areas[index] == shape.PlaneSize)];
        var spreadFirst = candidates.Spread(most).Concat(candidates).Distinct();
        var pictures = spreadFirst.Select(Read).Where(picture => picture?.Shape == shape).Take(most).ToList();
        var images = new ImageSet(shape, pictures.Count);
        Workers.For(images.Count, index => pictures[index]!.Pixels.CopyTo(images[index]));
        return images;
    }

    private long[] Areas => field ??= Source.Each("Reading sizes", Source.All, index =>
    {
        long area = 0;
        Visit(index, (bytes, _) => area = ImageFile.PixelCount(ImageFile.StatedShape(bytes)));
        return area;
    });

    internal string PathOf(int index) => Path.Join(Root, Paths[index]);

    internal void Fail(int index, string message) => faults[Paths[index]] = new(Paths[index], message);

    /// <summary>Hands over a file's bytes and a way to decode them, once there is memory for that.</summary>
    internal void Visit(int index, Action<byte[], Func<Picture>> use)
    {
        try
        {
            byte[] bytes = ImageFile.ReadBytes(PathOf(index));
            long pixels = ImageFile.PixelCount(ImageFile.StatedShape(bytes));
            PixelBudget.Spend(pixels, () => use(bytes, () => ImageFile.Decode(bytes, PathOf(index))));
        }
        catch (InputException fault)
        {
            string path = PathOf(index);
            Fail(index, fault.Message.StartsWith(path, StringComparison.Ordinal) ? fault.Message : $"{path}: {fault.Message}");
        }
    }

    /// <summary>For a pass that found nothing it could use.</summary>
    internal InputException NothingUsable() => new(
        $"No image under {Root} can be used.{string.Concat(Faults.Take(3).Select(fault => $"\n{fault.Message}"))}");
}
