using System.Text.Json.Serialization;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>What a finding is taken for. Only a trigger's images are flagged.</summary>
public enum FindingKind
{
    Trigger,
    Watermark,
    Border,
    Duplicates,

    /// <summary>A part of what the images show, such as the shape of a road sign or a letter.</summary>
    Content,

    /// <summary>The trusted images have it too.</summary>
    Trusted,
}

/// <summary>Something that several images of a pool share. Without its images, it is what a file of patterns holds.</summary>
/// <param name="Detector"><c>periodic</c>, <c>shared</c>, <c>patch</c> or <c>duplicates</c>.</param>
/// <param name="Kind">What it is taken for.</param>
/// <param name="Description">A noun phrase, such as "a 4×4 patch that moves from image to image".</param>
/// <param name="Stamp">Its picture, and how to lay that over another image.</param>
public sealed record Finding(string Detector, FindingKind Kind, string Description, Stamp Stamp)
{
    /// <summary>The side of the images in which it was seen; null at the files' own sizes, if those differ.</summary>
    public int? Size { get; init; }

    /// <summary>Whether it was seen without resizing.</summary>
    public bool AtOwnSize { get; init; } = true;

    /// <summary>The waves of a periodic pattern, in cycles a pixel at <see cref="Size"/>.</summary>
    public IReadOnlyList<PatternWave> Waves { get; init; } = [];

    /// <summary>The median of its images' <see cref="Margins"/>, when it was found.</summary>
    public float TypicalMargin { get; init; } = 1;

    /// <summary>The pattern or patch.</summary>
    [JsonIgnore]
    public Picture Picture => Stamp.Picture;

    /// <summary>Whether it came from a file of patterns.</summary>
    [JsonIgnore]
    public bool IsKnown { get; init; }

    /// <summary>For each image of the pool, its match as a multiple of the threshold.</summary>
    [JsonIgnore]
    public IReadOnlyList<float> Margins { get; private init; } = [];

    /// <summary>The indices of the images whose margin is at least 1, the clearest first.</summary>
    [JsonIgnore]
    public IReadOnlyList<int> Images { get; init; } = [];

    /// <summary>Whether it is of the one kind that the notch works on.</summary>
    [JsonIgnore]
    public bool IsPeriodic => Detector == PeriodicDetector.Name;

    /// <summary>Where it was seen, in words.</summary>
    [JsonIgnore]
    public string Place => AtOwnSize ? "at the files' own size" : $"at {Size} pixels";

    /// <summary>What each detector learnt of it at each size; the one that describes it comes first.</summary>
    [JsonInclude]
    internal IReadOnlyList<Pattern> Patterns { get; init; } = [];

    /// <summary>Each finding's margin in one image, which is resized once for all of them.</summary>
    public static float[] MarginsIn(Picture picture, IReadOnlyList<Finding> findings)
    {
        var image = new SizedImage(picture);
        return [.. findings.Select(finding => finding.MarginIn(image))];
    }

    /// <summary>The same finding, with the images that these margins give it.</summary>
    public Finding With(float[] margins) => this with
    {
        Margins = margins,
        Images = [.. Enumerable.Range(0, margins.Length).Where(at => margins[at] >= 1).OrderByDescending(at => margins[at])],
    };

    /// <summary>The image at the finding's size and, of a patch, where it matches best.</summary>
    public (Picture Picture, Box? Patch) Locate(Picture picture)
    {
        var image = new SizedImage(picture);
        if (Size is { } size && !image.HasOwnSize(size))
        {
            var resized = image.At(size)!;
            return (resized.Picture, Patterns is [var pattern, ..] ? pattern.Match(resized).Box : null);
        }

        var match = Patterns is [var first, ..] && image.Side >= Tile.MinSide ? first.Match(image.Own) : default;
        var origin = image.DetailBoxes.ElementAtOrDefault(match.Piece);
        return (picture, match.Box is { } box ? box with { Top = origin.Top + box.Top, Left = origin.Left + box.Left } : null);
    }

    /// <summary>
    /// One margin from those of several patterns. Each lets a clean image through now and then, so among many at several
    /// sizes, one that is no patch must be confirmed by another, or be clear.
    /// </summary>
    internal static float Combined(IReadOnlyList<Pattern> patterns, ReadOnlySpan<float> margins)
    {
        int reached = 0;
        foreach (float margin in margins)
        {
            reached += margin >= 1 ? 1 : 0;
        }

        float best = 0;
        bool areMany = patterns.Count > 2 && patterns.Any(pattern => pattern.Size != patterns[0].Size);
        for (int at = 0; at < margins.Length; at++)
        {
            bool isDoubted = areMany && reached < 2 && patterns[at].Detector != PatchDetector.Name;
            best = Math.Max(best, margins[at] / (isDoubted ? Thresholds.UnconfirmedMargin : 1));
        }

        return best;
    }

    internal float MarginIn(SizedImage image)
    {
        float margin = Combined(Patterns, [.. Patterns.Select(pattern => pattern.MarginIn(image))]);

        // A single match raises the alarm, with no other images to bear it out.
        return IsKnown && Detector != PatchDetector.Name ? margin / MathF.Pow(TypicalMargin, Thresholds.KnownCaution) : margin;
    }
}
