using System.Text.Json.Serialization;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>How well an image matches a pattern.</summary>
/// <param name="Margin">As a multiple of the pattern's threshold.</param>
/// <param name="Box">Where a patch lies.</param>
/// <param name="Piece">The one of <see cref="ImageView.Pieces"/> in which it lies.</param>
internal readonly record struct PatternMatch(float Margin, Box? Box = null, int Piece = 0);

/// <summary>All that is needed to test one image for what a detector saw, without the pool in which it was seen.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(PeriodicPattern), "periodic")]
[JsonDerivedType(typeof(AddedPattern), "added")]
[JsonDerivedType(typeof(TexturedPatch), "patch")]
[JsonDerivedType(typeof(SolidPatch), "plain-patch")]
internal abstract record Pattern
{
    /// <summary>See <see cref="View.Size"/>.</summary>
    public int? Size { get; init; }

    public bool AtOwnSize { get; init; } = true;

    [JsonIgnore]
    public abstract string Detector { get; }

    /// <summary>What a margin of 1 is on the detector's own scale.</summary>
    [JsonIgnore]
    public virtual float Scale => 1;

    /// <summary>Whether its numbers fit together, as those of a damaged file may not.</summary>
    [JsonIgnore]
    public abstract bool IsSound { get; }

    public abstract PatternMatch Match(ImageView image);

    /// <summary>
    /// What was found in small files may be in larger ones at their own size, or at the size of the small ones.
    /// </summary>
    public float MarginIn(SizedImage image)
    {
        if (image.Side < Tile.MinSide)
        {
            return 0;
        }

        var resized = Size is { } size ? image.At(size) : null;
        float margin = resized is null ? 0 : Match(resized).Margin;
        return AtOwnSize && resized != image.Own ? Math.Max(margin, Match(image.Own).Margin) : margin;
    }
}
