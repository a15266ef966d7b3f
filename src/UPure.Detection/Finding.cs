using UPure.Imaging;

namespace UPure.Detection;

/// <summary>What a finding looks like. Only a trigger's images are flagged.</summary>
public enum FindingKind
{
    Trigger,
    Watermark,
    Border,
    Duplicates,
}

internal static class FindingKinds
{
    /// <summary>What to call a finding, given what to call it as a trigger.</summary>
    public static string Noun(this FindingKind kind, string trigger) =>
        kind switch { FindingKind.Watermark => "a watermark", FindingKind.Border => "a border", _ => trigger };
}

/// <summary>Something that several images of a pool share.</summary>
/// <param name="Detector"><c>periodic</c>, <c>shared</c>, <c>patch</c> or <c>duplicates</c>.</param>
/// <param name="Kind">What it looks like.</param>
/// <param name="Description">A noun phrase, such as "a 4×4 patch that moves from image to image".</param>
/// <param name="Picture">The pattern or patch.</param>
public sealed record Finding(string Detector, FindingKind Kind, string Description, Picture Picture)
{
    /// <summary>The side of the images in which it was seen; null at the files' own sizes, if those differ.</summary>
    public int? Size { get; init; }

    /// <summary>Whether it was seen without resizing.</summary>
    public bool AtOwnSize { get; init; } = true;

    /// <summary>Its images' indices in the pool, the clearest first.</summary>
    public IReadOnlyList<int> Images { get; init; } = [];

    /// <summary>The waves of a periodic pattern, in cycles a pixel at <see cref="Size"/>.</summary>
    public IReadOnlyList<PatternWave> Waves { get; init; } = [];

    /// <summary>Whether it is of the one kind that the notch works on.</summary>
    public bool IsPeriodic => Detector == PeriodicDetector.Name;

    /// <summary>Where it was seen, in words.</summary>
    public string Place => AtOwnSize ? "at the files' own size" : $"at {Size} pixels";
}
