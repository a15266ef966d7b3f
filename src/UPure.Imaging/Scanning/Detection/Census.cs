namespace UPure.Imaging;

/// <summary>Finds the patterns of a collection and scores its images, for both the scan and the notch.</summary>
internal sealed class Census
{
    private const int SignatureImages = 64;

    // A pattern is learned from images that clear the threshold by this factor, so that hardly a clean one is among them.
    private const double Sure = 1.5;

    // Clean images have peaks about twice as prominent in the sharp view.
    private const float SharpTrust = 0.5f;

    private readonly List<(int[] Voters, Signature Signature)> patterns;

    /// <param name="source">The collection.</param>
    /// <param name="families">A number for each image that its copies share, so that together they have one vote.</param>
    public Census(PictureSource source, int[]? families = null)
    {
        var images = source.Map("Looking for patterns", source.All, Votes);
        var shapes = images.Where(image => image.Peaks is not null).CountBy(image => image.Shape).ToList();
        Measured = shapes.Sum(shape => shape.Value);
        SameShape = shapes.Count == 1;
        patterns = Elect(OneEach([.. images.Select(image => image.Peaks ?? [])], families), source, sharp: false);

        // The sharp view is blind to much, so it gets its say only if the usual one has found nothing.
        bool sharp = patterns.Count == 0;
        if (sharp)
        {
            patterns = Elect(OneEach([.. images.Select(image => image.SharpPeaks ?? [])], families), source, sharp);
        }

        Signatures = [.. patterns.Select(pattern => pattern.Signature)];
        Scores = Signatures.Length > 0
            ? source.Map("Scoring images", source.All, picture => Score(new Prominence(picture, sharp)))
            : Array.ConvertAll(images, image => new ImageScore(image.Peaks is [var best, ..] ? best.Prominence : 0, null));
    }

    /// <summary>The number of images that were readable and large enough.</summary>
    public int Measured { get; }

    public bool SameShape { get; }

    /// <summary>One for each pattern, the surest first.</summary>
    public Signature[] Signatures { get; }

    public ImageScore[] Scores { get; }

    /// <summary>The images that surely carry a pattern.</summary>
    public int[] Carriers(int pattern) =>
        Enumerable.Range(0, Scores.Length)
            .Where(image => Scores[image].Pattern == pattern && Scores[image].Score >= Sure * Signatures[pattern].Threshold)
            .ToArray() is { Length: > 2 } sure ? sure : patterns[pattern].Voters;

    private static (ImageShape Shape, Peak[]? Peaks, Peak[]? SharpPeaks) Votes(Picture picture)
    {
        var sharp = new Prominence(picture, sharp: true).Peaks(0);
        return (
            picture.Shape,
            Ballot(new Prominence(picture).Peaks(0), JpegArtefacts.Trust),
            Ballot(sharp.Concat(Combs.Of(sharp, Tile.ShapeFor(picture.Shape))), _ => SharpTrust));
    }

    // The best peak stays even if it is too faint to vote: it is the image's score when no pattern is found.
    private static Peak[] Ballot(IEnumerable<Peak> peaks, Func<Peak, float> trust) =>
    [
        .. peaks.Select(peak => peak with { Prominence = peak.Prominence * trust(peak) })
            .OrderByDescending(peak => peak.Prominence)
            .Where((peak, rank) => rank == 0 || peak.Prominence >= PeakVote.Faintest),
    ];

    // The copy with the highest peak votes: it may be the only one that was poisoned.
    private static Peak[][] OneEach(Peak[][] ballots, int[]? families)
    {
        var voting = Enumerable.Range(0, families?.Length ?? 0)
            .Where(image => ballots[image] is [{ Prominence: >= PeakVote.Faintest }, ..]);
        foreach (var family in voting.GroupBy(image => families![image]))
        {
            foreach (int image in family.OrderByDescending(image => ballots[image][0].Prominence).Skip(1))
            {
                ballots[image] = [];
            }
        }

        return ballots;
    }

    private List<(int[] Voters, Signature Signature)> Elect(Peak[][] ballots, PictureSource source, bool sharp) =>
    [
        .. from voters in PeakVote.Groups(ballots, Measured)
           let members = source.Map("Comparing images", voters.Spread(SignatureImages), picture => new Prominence(picture, sharp))
           let signature = new Signature([.. members.OfType<Prominence>()])
           where !signature.IsRounding
           select (voters, signature),
    ];

    private ImageScore Score(Prominence image)
    {
        var scores = Signatures.Select(signature => signature.Score(image));
        var (index, score) = scores.Index().MaxBy(match => match.Item / Signatures[match.Index].Threshold);
        return new(score, score >= Signatures[index].Threshold ? index : null);
    }
}
