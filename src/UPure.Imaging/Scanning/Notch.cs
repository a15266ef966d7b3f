using System.Collections.Concurrent;

namespace UPure.Imaging;

/// <summary>
/// Removes the repeated patterns that some images of a collection share. Every image gets the same filter, so the filter
/// itself marks none of them. If the collection shows no pattern, it changes nothing.
/// </summary>
public sealed class Notch
{
    private readonly PatternModel[] patterns;
    private readonly ConcurrentDictionary<(ImageShape Tile, bool Whole), PatternFilter[]> filters = [];

    private Notch(PictureSource source, bool wary = false)
    {
        var census = new Census(source);
        var learner = new PatternLearner(source, census.SameShape) { Wary = wary };
        patterns = [.. census.Signatures.Select((_, pattern) => learner.Learn(census.Carriers(pattern)).Model)];
    }

    /// <summary>The number of frequencies that it suppresses; 0 if no pattern was found.</summary>
    public int FrequencyCount => patterns.Sum(pattern => pattern.Frequencies.Count);

    /// <summary>A text that changes whenever the notch would edit differently; see <see cref="FolderEdit.Identity"/>.</summary>
    public string Identity => field ??= string.Join(' ', ["notch", .. patterns.Select(pattern => pattern.Digest())]);

    /// <summary>Finds the patterns in images, using no labels and no knowledge of any trigger.</summary>
    public static Notch Fit(
        IReadOnlyImageSet images, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default) =>
        images is IPartOfCollection part
            ? part.FitToWhole(source => new Notch(source, wary: true), notch => notch.Identity)
            : new(PictureSource.Of(images, progress, cancellation));

    /// <summary>Finds the patterns in a folder of images of any sizes.</summary>
    public static Notch Fit(PictureFolder folder) => new(folder.Source);

    /// <summary>The edit for images of one shape. It draws no random numbers.</summary>
    public SpectralEdit For(ImageShape shape)
    {
        // Photographs of all sizes share one size of tile; small images of many sizes would fill the memory.
        if (filters.Count > 16)
        {
            filters.Clear();
        }

        var tile = Tile.ShapeFor(shape);
        return new NotchEdit(shape, filters.GetOrAdd(
            (tile, tile == shape),
            _ => shape.ShorterSide < Tile.MinSide ? [] : [.. patterns.Select(pattern => pattern.FilterFor(shape))]));
    }
}
