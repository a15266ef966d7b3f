using System.Text.Json.Serialization;

namespace UPure.Detection;

/// <param name="Template">One plane of the patch, or of a part of it.</param>
/// <param name="Radius">The distance up to which an image holds a copy.</param>
/// <param name="Extent">All of the patch, from the template's upper left corner.</param>
internal sealed record TexturedPatch(PatchTemplate Template, float Radius, Box Extent) : Pattern
{
    [JsonIgnore]
    public override string Detector => PatchDetector.Name;

    [JsonIgnore]
    public override bool IsSound => Template is { Height: > 0 and <= 12, Width: > 0 and <= 12 } && Radius >= 0
        && Template.Levels.Length == Template.Height * Template.Width;

    public override PatternMatch Match(ImageView image)
    {
        var (spot, distance) = Template.ClosestIn(image.Pieces);
        return new(MarginAt(distance), Extent with { Top = spot.Top + Extent.Top, Left = spot.Left + Extent.Left }, spot.Piece);
    }

    public float MarginAt(float distance) => (Radius + 1) / (distance + 1);
}
