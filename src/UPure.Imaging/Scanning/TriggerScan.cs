using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>A wave of a pattern. With x to the right and y down, it is cos 2π(<c>Horizontal</c>·x + <c>Vertical</c>·y).</summary>
/// <param name="Horizontal">Cycles a pixel, from 0 to ½.</param>
/// <param name="Vertical">Cycles a pixel, from −½ to ½.</param>
/// <param name="Chroma">Whether it stands out most in chroma, not in luma.</param>
/// <param name="Prominence">Its power over that of neighbouring frequencies, in a typical carrier.</param>
public sealed record PatternWave(double Horizontal, double Vertical, bool Chroma, double Prominence)
{
    /// <summary>Pixels from crest to crest.</summary>
    public double Period => 1 / double.Hypot(Horizontal, Vertical);
}

/// <summary>A repeated pattern that several images share.</summary>
/// <param name="Waves">Its clearest waves first.</param>
/// <param name="Threshold">The score from which an image is flagged for it.</param>
/// <param name="Amplitude">Grey levels from its lowest to its highest value, in a typical carrier.</param>
/// <param name="Picture">The pattern without any image, stretched to full contrast around mid-grey.</param>
public sealed record FoundPattern(IReadOnlyList<PatternWave> Waves, double Threshold, double Amplitude, Picture Picture);

/// <summary>What the scan says of one image.</summary>
/// <param name="Score">
/// Its prominence at the frequencies of the pattern it matches best or, if no pattern was found, at its own highest peak.
/// </param>
/// <param name="Pattern">The index of the pattern it carries; null if it carries none.</param>
public readonly record struct ImageScore(double Score, int? Pattern)
{
    /// <summary>Whether it carries a pattern.</summary>
    public bool Flagged => Pattern is not null;
}

/// <summary>
/// Finds repeated patterns that a part of a collection shares, with no labels, model or knowledge of any trigger.
/// </summary>
public sealed class TriggerScan
{
    private TriggerScan(PictureSource source)
    {
        var census = new Census(source);
        var learner = new PatternLearner(source, census.SameShape);
        Patterns = [.. census.Signatures.Select((signature, pattern) => Describe(signature, census.Carriers(pattern), learner))];
        (Scores, Measured) = (census.Scores, census.Measured);
    }

    /// <summary>Whether any pattern was found.</summary>
    public bool Suspicious => Patterns.Count > 0;

    /// <summary>The patterns, the surest first.</summary>
    public IReadOnlyList<FoundPattern> Patterns { get; }

    /// <summary>One for each image, in the collection's order.</summary>
    public IReadOnlyList<ImageScore> Scores { get; }

    /// <summary>The number of images that were large enough to examine: 12 pixels a side. The others score 0.</summary>
    public int Measured { get; }

    /// <summary>Scans images in memory.</summary>
    public static TriggerScan Of(
        IReadOnlyImageSet images, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default) =>
        new(PictureSource.Of(images, progress, cancellation));

    /// <summary>Scans a folder of images of any sizes. Files that cannot be read score 0, and the folder lists them.</summary>
    /// <exception cref="InputException">No image can be read.</exception>
    public static TriggerScan Of(PictureFolder folder)
    {
        var scan = new TriggerScan(folder.Source);
        int unreadable = folder.Faults.IntersectBy(folder.Paths, fault => fault.Path).Count();
        return unreadable < folder.Paths.Count ? scan : throw folder.NothingUsable();
    }

    internal static FoundPattern Describe(Signature signature, int[] carriers, PatternLearner learner)
    {
        var learned = learner.Learn(carriers);

        // The signature says where the pattern shows; the model has measured those frequencies more finely.
        var waves =
            from peak in signature.Peaks
            let matches = learned.Model.Frequencies.Where(exact => exact.DistanceTo(peak.Frequency) < 1 / 40.0).Take(1)
            from exact in peak == signature.Peaks[0] ? matches.DefaultIfEmpty(peak.Frequency) : matches
            select new PatternWave(exact.Horizontal, exact.Vertical, peak.Plane > 0, peak.Prominence);
        float reach = Math.Abs(TensorPrimitives.MaxMagnitude<float>(learned.Example)) + 1e-6f;
        return new(
            [.. waves.DistinctBy(wave => (wave.Horizontal, wave.Vertical))],
            signature.Threshold,
            learned.Example.Max() - learned.Example.Min(),
            new(learned.Shape, [.. learned.Example.Select(value => (byte)(128 + 127 * value / reach))]));
    }
}
