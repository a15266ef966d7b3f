namespace UPure.Detection;

/// <summary>What a scan found. Sightings of the same images, by any detectors and at any sizes, make one finding.</summary>
public sealed class PoolScan
{
    internal PoolScan(IEnumerable<Finding> findings, ImageFacts[] facts) => (All, Facts) = ([.. findings], facts);

    public bool Suspicious => Findings.Count > 0;

    /// <summary>The suspected triggers.</summary>
    public IReadOnlyList<Finding> Findings =>
        field ??= [.. All.Where(one => one is { Kind: FindingKind.Trigger, Images.Count: > 0 })];

    /// <summary>What images share that is no trigger. Their images are not flagged.</summary>
    public IReadOnlyList<Finding> Benign =>
        field ??= [.. All.Where(one => one is { Kind: not FindingKind.Trigger, Images.Count: > 0 }), .. Duplicates()];

    /// <summary>The indices of the images of <see cref="Findings"/>, ascending.</summary>
    public IReadOnlyList<int> Flagged => field ??= [.. Findings.SelectMany(finding => finding.Images).Distinct().Order()];

    /// <summary>
    /// For each image of the pool, its best match with a finding, on the scale of the first finding's detector. With no finding,
    /// the prominence of its own highest peak.
    /// </summary>
    public IReadOnlyList<double> Scores =>
        field ??= [.. Facts.Select((image, index) => Suspicious ? MarginOf(index) * Threshold : image.Peak)];

    /// <summary>The score from which an image is flagged.</summary>
    public double Threshold => Suspicious ? Findings[0].Patterns[0].Scale : double.PositiveInfinity;

    /// <summary>The number of images that were examined.</summary>
    public int Measured => Facts.Count(image => image.Family != 0);

    /// <summary>The training sizes that were examined beside the files' own.</summary>
    public IReadOnlyList<int> Sizes { get; internal init; } = [];

    /// <summary>Whether the images that are not flagged were scanned again, and nothing was found.</summary>
    public bool IsRestClean { get; internal init; }

    /// <summary>The groups of copies of one picture, the largest first, each in the pool's order.</summary>
    public IReadOnlyList<int[]> Copies => field ??= FindCopies();

    internal IReadOnlyList<Finding> All { get; }

    internal ImageFacts[] Facts { get; }

    /// <summary>The files' side, if they are small squares of one size.</summary>
    internal int? OwnSize { get; init; }

    /// <summary>The indices of the images that were examined, those that stand out most to any detector first.</summary>
    internal Func<IEnumerable<int>> Oddest { get; init; } = () => [];

    /// <summary>
    /// From 0 to 1: m / (m + 1), where m is the image's best match with a trigger as a multiple of that trigger's threshold.
    /// So it is ½ or more in flagged images and in no others, and 0 if no trigger was found. It is no probability.
    /// </summary>
    public double SuspicionOf(int index) => Suspicion(MarginOf(index));

    /// <summary>See <see cref="SuspicionOf"/>.</summary>
    public static double Suspicion(double margin) => margin / (margin + 1);

    /// <summary>
    /// The scan with further findings before its own. One that has most of a later one's images takes that one's place and
    /// images.
    /// </summary>
    public PoolScan With(IEnumerable<Finding> findings)
    {
        var merged = new List<Finding>();
        foreach (var finding in findings.Concat(All).Where(finding => finding.Images.Count > 0))
        {
            int same = merged.FindIndex(earlier => earlier.Kind == finding.Kind
                && 2 * finding.Images.Count(image => earlier.Margins[image] >= 1) > finding.Images.Count);
            if (same < 0)
            {
                merged.Add(finding);
            }
            else
            {
                merged[same] = merged[same].With([.. merged[same].Margins.Zip(finding.Margins, Math.Max)]);
            }
        }

        return new(merged, Facts) { Sizes = Sizes, OwnSize = OwnSize, IsRestClean = IsRestClean };
    }

    private double MarginOf(int index)
    {
        float best = 0;
        for (int at = 0; at < Findings.Count; at++)
        {
            best = Math.Max(best, Findings[at].Margins[index]);
        }

        return best;
    }

    private int[][] FindCopies()
    {
        ulong[] families = Array.ConvertAll(Facts, image => image.Family);
        Array.Sort(families);
        var repeated = families.Where((family, at) => family != 0 && at > 0 && family == families[at - 1]).ToHashSet();
        return
        [
            .. Enumerable.Range(0, Facts.Length).Where(index => repeated.Contains(Facts[index].Family))
                .GroupBy(index => Facts[index].Family, (_, copies) => copies.ToArray())
                .OrderByDescending(copies => copies.Length),
        ];
    }

    private IEnumerable<Finding> Duplicates()
    {
        if (Copies.Count > 0)
        {
            string description = Copies.Count == 1 ? "copies of one picture" : $"copies of {Copies.Count:N0} pictures";
            yield return new("duplicates", FindingKind.Duplicates, description, new(new(new(1, 1, 1), [128]), Blending.Add))
            {
                Size = OwnSize,
                Images = [.. Copies.SelectMany(copies => copies)],
            };
        }
    }
}

/// <param name="Peak">The prominence of the image's highest peak at its own size.</param>
/// <param name="Family">A number that its copies share; 0 if it was not examined.</param>
internal readonly record struct ImageFacts(float Peak, ulong Family)
{
    public static ImageFacts Read(BinaryReader file) => new(file.ReadSingle(), file.ReadUInt64());

    public void Write(BinaryWriter file)
    {
        file.Write(Peak);
        file.Write(Family);
    }
}
