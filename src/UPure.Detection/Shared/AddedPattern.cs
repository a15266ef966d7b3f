using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Turns a tile into values that are nearly white noise in a natural image; see <see cref="Sketches"/>.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(LumaResiduals), "luma")]
[JsonDerivedType(typeof(ColourResiduals), "colour")]
internal abstract record Sketcher(int Height, int Width)
{
    [JsonIgnore]
    public abstract int Values { get; }

    [JsonIgnore]
    public abstract bool IsSound { get; }

    public abstract void Sketch(Picture picture, Span<sbyte> sketch);
}

/// <param name="Sketcher">Fitted to the pool in which it was found.</param>
/// <param name="Template">The sketch of the pattern, as signed bytes.</param>
/// <param name="Usual">The median product of a clean image's sketch with the template.</param>
/// <param name="Deviation">Of those products.</param>
/// <param name="Threshold">In deviations.</param>
internal sealed record AddedPattern(Sketcher Sketcher, byte[] Template, float Usual, float Deviation, float Threshold) : Pattern
{
    [JsonIgnore]
    public override string Detector => SharedPatternDetector.Name;

    [JsonIgnore]
    public override float Scale => Threshold;

    [JsonIgnore]
    public override bool IsSound => Sketcher is { Height: >= Tile.MinSide, Width: >= Tile.MinSide, IsSound: true }
        && Template.Length == Sketches.Padded(Sketcher.Values) && Deviation > 0 && Threshold > 0;

    public override PatternMatch Match(ImageView image)
    {
        var tile = image.Middle;
        if ((tile.Shape.Height, tile.Shape.Width) != (Sketcher.Height, Sketcher.Width))
        {
            return default;
        }

        var sketch = new sbyte[Template.Length];
        Sketcher.Sketch(tile, sketch);
        float product = Sketches.Product(sketch, MemoryMarshal.Cast<byte, sbyte>(Template.AsSpan()));
        return new(Math.Max(0, product - Usual) / Deviation / Threshold);
    }
}
