namespace UPure.Imaging;

/// <summary>The peaks for which one image votes, the highest first.</summary>
/// <param name="Usual">In the spectra of its luma and chroma.</param>
/// <param name="Sharp">In the spectrum of its very finest detail, where sparse dots and thin lines show.</param>
internal readonly record struct Ballots(Peak[] Usual, Peak[] Sharp)
{
    /// <summary>A pattern is learned from images that clear its threshold by this factor, so that hardly any is clean.</summary>
    public const float SureMargin = 1.5f;

    // Clean images have peaks about twice as prominent in their finest detail.
    private const float SharpWeight = 0.5f;

    public static Ballots Of(Picture picture)
    {
        var sharp = new Prominence(picture, sharp: true).Peaks(0);
        return new(
            Weighted(new Prominence(picture).Peaks(0), JpegArtefacts.Trust),
            Weighted(sharp.Concat(Combs.Of(sharp, Tile.ShapeFor(picture.Shape))), _ => SharpWeight));
    }

    /// <summary>Among copies, only the one with the highest peak votes: it may be the only one that was poisoned.</summary>
    public static Peak[][] OneForEachFamily(Peak[][] ballots, int[] families)
    {
        var voting = Enumerable.Range(0, families.Length)
            .Where(image => ballots[image] is [{ Prominence: >= PeakVote.Faintest }, ..]);
        var counted = new Peak[ballots.Length][];
        Array.Fill(counted, []);
        foreach (int image in voting.GroupBy(
            image => families[image], (_, copies) => copies.MaxBy(at => ballots[at][0].Prominence)))
        {
            counted[image] = ballots[image];
        }

        return counted;
    }

    // The best peak stays even if it is too faint to vote: it is the image's score when no pattern is found.
    private static Peak[] Weighted(IEnumerable<Peak> peaks, Func<Peak, float> weight) =>
    [
        .. peaks.Select(peak => peak with { Prominence = peak.Prominence * weight(peak) })
            .OrderByDescending(peak => peak.Prominence)
            .Where((peak, rank) => rank == 0 || peak.Prominence >= PeakVote.Faintest),
    ];
}
