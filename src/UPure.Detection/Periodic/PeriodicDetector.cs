using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Lattices, stripes and waves of any phase, by the vote of <see cref="TriggerScan"/>.</summary>
internal sealed class PeriodicDetector : IDetector
{
    public const string Name = "periodic";

    // The vote is made for small images of one size. Others may have been enlarged, which leaves a ridge where their spectrum
    // ends, and the highest of it pass the vote. They barely reach the threshold; a typical carrier has this multiple of it.
    private const float Clear = 2;

    public Detected Search(View view)
    {
        // A resized image is small enough for a pattern to cover it, so its middle speaks for all of it.
        var source = new PictureSource(
            view.Count, (place, use) => use(view.IsOwnSize ? view[place] : view.Middle(place)), null, view.Cancellation);
        var census = new Census(source, view.Families);
        var sightings = census.Signatures.Select(SightingOf).Where(seen => view is { IsOwnSize: true, Size: <= 64 }
            || seen.Members.Select(place => seen.Scores[place]).Median() >= Clear * seen.Threshold);
        return new([.. sightings], [.. census.Scores.Select(image => (float)image.Score)]);

        Sighting SightingOf(Signature signature, int pattern)
        {
            float[] scores =
                [.. census.Scores.Select(image => (image.Pattern ?? pattern) == pattern ? Scaled(image, signature) : 0)];
            var kind = Overlay.Of(view, census.Carriers(pattern)).Kind;
            return new(Name, kind, scores, (float)signature.Threshold, () => kind == FindingKind.Trigger
                ? Describe(TriggerScan.Describe(census, pattern, new(source, census.SameShape)))
                : new(Name, kind, kind.Noun(""), Overlay.Detail([.. census.Carriers(pattern).Select(view.Sharpest)])))
            {
                Contrast = signature.Strength,
            };
        }
    }

    // An image that carries no pattern was scored for whichever it came closest to, and may exceed another's threshold.
    private static float Scaled(ImageScore image, Signature signature) =>
        (float)(image.Flagged ? image.Score : Math.Min(image.Score, 0.99 * signature.Threshold));

    private static Finding Describe(FoundPattern pattern) => new(
        Name, FindingKind.Trigger, $"a repeated pattern that spans {pattern.Amplitude:F0} grey levels", pattern.Picture)
    {
        Waves = pattern.Waves,
    };
}
