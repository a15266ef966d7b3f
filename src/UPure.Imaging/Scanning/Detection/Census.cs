namespace UPure.Imaging;

/// <summary>Finds the patterns of a collection and scores its images, for <see cref="TriggerScan"/> and the notch.</summary>
internal sealed class Census
{
    private const int SignatureImages = 64;

    private readonly List<(int[] Voters, Signature Signature)> patterns;

    public Census(PictureSource source)
    {
        var images = source.Map(
            "Looking for patterns", source.All, picture => (picture.Shape, Votes: (Ballots?)Ballots.Of(picture)));
        var shapes = images.Where(image => image.Votes is not null).CountBy(image => image.Shape).ToList();
        Measured = shapes.Sum(shape => shape.Value);
        SameShape = shapes.Count == 1;
        patterns = Elect([.. images.Select(image => image.Votes?.Usual ?? [])], source, sharp: false);

        // The finest detail shows sparse dots, but loses slower waves and would only repeat a pattern that is known.
        bool sharp = patterns.Count == 0;
        if (sharp)
        {
            patterns = Elect([.. images.Select(image => image.Votes?.Sharp ?? [])], source, sharp);
        }

        Signatures = [.. patterns.Select(pattern => pattern.Signature)];
        Scores = Signatures.Length > 0
            ? source.Map("Scoring images", source.All, picture => Score(new Prominence(picture, sharp)))
            : Array.ConvertAll(images, image => new ImageScore(image.Votes?.Usual is [var best, ..] ? best.Prominence : 0, null));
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
            .Where(image => Scores[image].Pattern == pattern
            && Scores[image].Score >= Ballots.SureMargin * Signatures[pattern].Threshold)
            .ToArray() is { Length: > 2 } sure ? sure : patterns[pattern].Voters;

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
        var scores = Signatures.Select(signature => Signature.Score(signature.Peaks, image));
        var (index, score) = scores.Index().MaxBy(match => match.Item / Signatures[match.Index].Threshold);
        return new(score, score >= Signatures[index].Threshold ? index : null);
    }
}
