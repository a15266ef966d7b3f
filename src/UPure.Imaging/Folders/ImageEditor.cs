using System.Collections.Concurrent;

namespace UPure.Imaging;

/// <summary>An edited image as it is stored, and its fidelity. The content is null if the original's bytes are to stay.</summary>
internal readonly record struct EditedImage(byte[]? Content, ImageShape Shape, ImageFidelity Fidelity)
{
    /// <summary>What a reader of it sees.</summary>
    public Picture? Seen { get; init; }
}

/// <summary>Gives each image of a collection the edit for its shape, and its own random draws.</summary>
internal sealed class ImageEditor(Func<ImageShape, FolderEdit> editFor, long seed, IImageEngine engine)
{
    private const int CachedShapes = 32;
    private readonly ConcurrentDictionary<ImageShape, Lazy<FolderEdit>> edits = [];

    /// <summary>The side that images are brought to first, as a loader does.</summary>
    public int? Size { get; init; }

    /// <exception cref="InputException">Images of this shape cannot be edited.</exception>
    public string IdentityFor(ImageShape shape) =>
        ContentHash.Of(FormattableString.Invariant($"{seed} {EditOf(shape).Identity}{(Size is null ? "" : $" size {Size}")}"));

    /// <param name="image">The original.</param>
    /// <param name="name">It decides the random draws.</param>
    /// <param name="keepFormat">Whether a file keeps its format; otherwise it becomes a PNG.</param>
    /// <param name="keepUnchanged">Whether an image that no edit has changed keeps its bytes.</param>
    public EditedImage Edit(ImageValues image, string name, bool keepFormat, bool keepUnchanged)
    {
        bool resized = Size is { } side && (image.View.Shape.Height, image.View.Shape.Width) != (side, side);
        var original = resized ? new LoaderView(image.View).At(Size!.Value) : image.View;
        var (shape, edit, random) = (original.Shape, EditOf(original.Shape), new RandomStream(seed).Fork(name));
        var result = new Picture(shape, [.. original.Pixels], original.Alpha);
        edit.Apply(result.Pixels, random.Fork("edit"));
        var fidelity = Compare(original, result);
        edit.Occlusion?.Invoke(result.Pixels, random.Fork("occlusion"));
        if (keepUnchanged && !resized && result.Pixels.AsSpan().SequenceEqual(original.Pixels))
        {
            return new(null, shape, fidelity) { Seen = result };
        }

        byte[] content = image.Encode(result, keepFormat);
        var seen = image.Seen(result, content);
        bool isLossy = seen != result && edit.Occlusion is null;
        return new(content, shape, isLossy ? Compare(original, seen) : fidelity) { Seen = seen };
    }

    private ImageFidelity Compare(Picture original, Picture changed) =>
        changed.Pixels.AsSpan().SequenceEqual(original.Pixels) ? new(0, 1) : engine.Compare(original, changed)[0];

    private FolderEdit EditOf(ImageShape shape)
    {
        // Scraped images have countless sizes, and each edit holds its own tables.
        if (!edits.ContainsKey(shape) && edits.Count >= CachedShapes)
        {
            edits.Clear();
        }

        return edits.GetOrAdd(shape, _ => new(() => editFor(shape))).Value;
    }
}
