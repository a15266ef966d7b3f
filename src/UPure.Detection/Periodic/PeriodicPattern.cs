using System.Text.Json.Serialization;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>A peak of a spectrum; see <see cref="Peak"/>.</summary>
internal sealed record SavedPeak(int Plane, double Vertical, double Horizontal, float Prominence);

/// <param name="Peaks">Where its images' spectra stand out.</param>
/// <param name="Sharp">Whether in the spectrum of the very finest detail.</param>
/// <param name="Threshold">The least mean prominence at the peaks.</param>
internal sealed record PeriodicPattern(SavedPeak[] Peaks, bool Sharp, float Threshold) : Pattern
{
    [JsonIgnore]
    public override string Detector => PeriodicDetector.Name;

    [JsonIgnore]
    public override float Scale => Threshold;

    [JsonIgnore]
    public override bool IsSound => Threshold > 0 && Peaks.Length > 0 && Array.TrueForAll(
        Peaks, peak => peak is { Plane: >= 0 and < 3, Vertical: >= -1 and <= 1, Horizontal: >= -1 and <= 1, Prominence: >= 0 });

    // A resized image is small enough for a pattern to cover it, so its middle speaks for all of it.
    public override PatternMatch Match(ImageView image) =>
        new(MarginOf(new Prominence(AtOwnSize ? image.Picture : image.Middle, Sharp)));

    public float MarginOf(Prominence image) => (float)Signature.Score(
        [.. Peaks.Select(peak => new Peak(peak.Plane, new(peak.Vertical, peak.Horizontal), peak.Prominence))], image) / Threshold;
}
