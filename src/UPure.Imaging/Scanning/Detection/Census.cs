namespace UPure.Imaging;

/// <summary>Finds the patterns of a collection and scores its images, for both the scan and the notch.</summary>
internal sealed class Census
{
    private const int SignatureImages = 64;

    // A pattern is learned from images that clear the threshold by this factor, so that hardly a clean one is among them.
    private const double Sure = 1.5;

    private readonly List<int[]> voters;

    public Census(PictureSource source)
    {
        var images = source.Map("Looking for patterns", source.All, picture => (picture.Shape, Peaks: Votes(new Prominence(picture))));
        var shapes = images.Where(image => image.Peaks is not null).CountBy(image => image.Shape).ToList();
        Measured = shapes.Sum(shape => shape.Value);
        SameShape = shapes.Count == 1;
        voters = PeakVote.Groups([.. images.Select(image => image.Peaks ?? [])], Measured);
        Signatures = [.. voters.Select(group => new Signature(
            [.. source.Map("Comparing images", group.Spread(SignatureImages), picture => new Prominence(picture)).OfType<Prominence>()]))];
        Scores = Signatures.Length > 0
            ? source.Map("Scoring images", source.All, picture => Score(new Prominence(picture)))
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
            .ToArray() is { Length: > 2 } sure ? sure : voters[pattern];

    // The best peak stays even if it is too faint to vote: it is the image's score when no pattern is found.
    private static Peak[] Votes(Prominence image) =>
    [
        .. image.Peaks(0).Select(peak => peak with { Prominence = peak.Prominence * JpegArtefacts.Trust(peak) })
            .OrderByDescending(peak => peak.Prominence)
            .Where((peak, rank) => rank == 0 || peak.Prominence >= PeakVote.Faintest),
    ];

    private ImageScore Score(Prominence image)
    {
        var (index, score) = Signatures.Select(signature => signature.Score(image)).Index().MaxBy(match => match.Item / Signatures[match.Index].Threshold);
        return new(score, score >= Signatures[index].Threshold ? index : null);
    }
}
