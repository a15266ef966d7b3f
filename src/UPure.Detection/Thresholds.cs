namespace UPure.Detection;

/// <summary>
/// The numbers that decide what is found and what is flagged, each with its reason. Those of the vote on frequencies, which the
/// notch shares, are in <see cref="Imaging.PeakVote"/>.
/// </summary>
internal static class Thresholds
{
    // Images that share something

    /// <summary>
    /// Different pictures that must share a patch or an added pattern. Up to five do by chance, or as a series.
    /// </summary>
    public const int LeastImages = 6;

    /// <summary>The margin that one sighting among many needs, if no other flags the image too.</summary>
    public const float UnconfirmedMargin = 2;

    /// <summary>
    /// A saved pattern's threshold is raised by its typical margin to this power: a third of the way, on a log scale, from the
    /// threshold to the images in which it was found.
    /// </summary>
    public const float KnownCaution = 1 / 3f;

    /// <summary>Two findings are of the same images if they have this share of the larger one's in common.</summary>
    public const float SameImagesShare = 0.7f;

    /// <summary>A pattern that was made for a larger size keeps less than this share of its contrast at a smaller one.</summary>
    public const float IntactContrast = 0.35f;

    /// <summary>
    /// A shard of a large pool passes on at least the bytes of so many photographs: one or two for each detector and size.
    /// </summary>
    public const int LeastPassedOn = 64;

    // Copies of one picture

    /// <summary>Grey levels a pixel between the thumbnails of copies. Saving as JPEG again moves them by about 1.</summary>
    public const float CopyDistance = 2;

    /// <summary>The same as a share of the thumbnail's contrast, so that different pictures of fog are no copies.</summary>
    public const float CopyShareOfContrast = 0.08f;

    /// <summary>The range of the correlation from which two thumbnails show one picture. Unrelated ones have 0 ± 0.15.</summary>
    public const float LeastSamePicture = 0.65f, MostSamePicture = 0.93f;

    // Periodic patterns

    /// <summary>
    /// The typical margin of a wave, except in small files of one size. Enlarging leaves a ridge where an image's spectrum ends,
    /// and the highest ridges pass the vote narrowly.
    /// </summary>
    public const float ResizedWaveMargin = 2;

    // Added patterns. Scores are in deviations among the pool's images.

    /// <summary>From this score on, an image helps to make the next template.</summary>
    public const float MemberScore = 3;

    /// <summary>The members' median score. A group that was picked from clean images for its likeness reaches about 5.</summary>
    public const float TypicalScore = 7;

    /// <summary>The same for fewer than twelve members. So few pages can have one digit in one place by chance.</summary>
    public const float TypicalScoreOfFew = 11;

    /// <summary>How far the threshold lies above √(2 ln n), the highest score that chance gives among n images.</summary>
    public const float DeviationsAboveChance = 0.5f;

    /// <summary>The threshold of a strong pattern, as a share of the typical score. It spares images with a heavy tail.</summary>
    public const float ShareOfTypicalScore = 0.35f;

    /// <summary>
    /// The gap below a pattern's images, as shares of their typical score. At most half as many images lie in it.
    /// </summary>
    public const float GapStart = 0.3f, GapEnd = 0.6f;

    /// <summary>In colour the gap ends sooner, since how well a pattern shows there differs more from image to image.</summary>
    public const float ColourGapEnd = 0.42f;

    /// <summary>For the same reason, a pattern that has been found in colour flags from this share of the threshold.</summary>
    public const float ColourThreshold = 0.88f;

    /// <summary>How far the median of the high scores lies above their start. In a natural tail, that is about 1.</summary>
    public const float MedianAboveGap = 2.75f;

    /// <summary>The share of a template's energy in whole rows and columns, from which it may be a horizon.</summary>
    public const float LineShare = 0.2f;

    /// <summary>The same for what looks like a watermark, since a row of letters is partly a line.</summary>
    public const float LineShareOfLettering = 0.5f;

    /// <summary>
    /// The share of a template's energy that repeats in every block of JPEG, from which a decoder's rounding made it.
    /// </summary>
    public const float JpegBlockShare = 0.3f;

    // Patches. Distances are in grey levels a pixel.

    /// <summary>The farthest that a copy lies from its patch. JPEG of quality 75 stays within it.</summary>
    public const float FarthestCopy = 16;

    /// <summary>The same as a share of the patch's contrast. Farther off, any even area would do as well as a copy.</summary>
    public const float FarthestShareOfContrast = 0.4f;

    /// <summary>The gap after the farthest copy ends at this multiple of its distance, plus a width for noise.</summary>
    public const float GapRatio = 1.6f, GapWidth = 3.5f;

    /// <summary>Each look-alike in the gap cancels so many copies.</summary>
    public const int CopiesForEachInGap = 3;

    /// <summary>The images that a plain patch's decoy may match, as a share of those in which the patch was found.</summary>
    public const float DecoyShare = 0.05f;

    // Honest patterns

    /// <summary>
    /// The least product of a wave's evenness within images and its sameness between them, each a lower quartile over an upper.
    /// Waves that were laid over images have 0.6 to 1; those of outlines, text and solar cells less than 0.4.
    /// </summary>
    public const float EvenWave = 0.45f;

    /// <summary>A wave of this evenness was laid over the images, even if white paper has clipped more of it in some.</summary>
    public const float SurelyEvenWave = 0.75f;

    /// <summary>The share of a pattern's look-alikes that must have it too, for it to go with their looks.</summary>
    public const float LookAlikeShare = 0.5f;

    /// <summary>
    /// The median margin of its other look-alikes, from which it does. With a trigger in one class, that is under 0.2.
    /// </summary>
    public const float LookAlikeMargin = 0.5f;

    /// <summary>
    /// How far the correlation of a pattern's thumbnails lies from the pool's towards 1, if they show one picture.
    /// </summary>
    public const float OnePicture = 0.7f;

    /// <summary>
    /// The median of a member's products with the others, over their mean. It is 1 under an added pattern, and under 0.65 in a
    /// series of shots, where a few partners make up the mean.
    /// </summary>
    public const float ShareWithoutPartners = 0.75f;

    /// <summary>An added pattern is natural if this share of as many images as have it match it a few pixels away.</summary>
    public const float ElsewhereShare = 0.5f;

    /// <summary>Below this typical score, an added pattern is too faint to have made its images look alike.</summary>
    public const float FaintScore = 12;

    /// <summary>The share of a pool from which look-alikes with a faint pattern are a layout, not one poisoned class.</summary>
    public const float LayoutShare = 0.1f;

    /// <summary>The share of busy windows that recur, from which a pool is drawn. Photographs have under 0.1.</summary>
    public const float DrawnShare = 0.15f;

    /// <summary>A patch is foreign to a pool if at most this share of the other images has a window nearly as busy.</summary>
    public const float ForeignShare = 0.03f, NearlyAsBusy = 0.7f;

    /// <summary>
    /// In a drawn pool, a moving patch that is not foreign has at least this many pixels, or is a piece of a stroke.
    /// </summary>
    public const int LeastStickerPixels = 25;

    /// <summary>It is also in at most this share of the images, since a letter is in more.</summary>
    public const float MostStickerShare = 0.1f;

    /// <summary>And the other images stay this share of its contrast away from it.</summary>
    public const float StickerIsolation = 0.6f;

    /// <summary>A moving patch is natural if it is found upside down at this share of its own rate.</summary>
    public const float UpsideDownShare = 0.25f;

    /// <summary>
    /// A patch's mean twist over its contrast, from which it is no piece of a border. Noise has about 1, an arc 0.4.
    /// </summary>
    public const float RoughPatch = 0.65f;

    /// <summary>A mark that spans this share of both sides lies over the picture itself, and is no watermark.</summary>
    public const float LargestWatermark = 0.4f;

    /// <summary>Pixels a side. A smaller mark that is no strip cannot be read, so it would not serve as a watermark.</summary>
    public const int SmallestLogo = 12;

    /// <summary>
    /// A pattern is honest if the trusted images have it at this share of the pool's rate, and at least once. A small sample
    /// of an honest pool seldom falls below a quarter, and a trigger's false positives stay far below it.
    /// </summary>
    public const float TrustedShare = 0.25f;
}
