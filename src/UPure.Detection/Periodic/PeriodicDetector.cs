using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Grids, stripes and waves of any phase. Each image votes for the peaks of its spectrum; see <see cref="PeakVote"/>.
/// </summary>
internal sealed class PeriodicDetector : IDetector
{
    public const string Name = "periodic";

    private const int MostVotes = 3, SignatureImages = 64, SmallImage = 64;

    public Detected Search(View view, Func<Sighting, Sighting> judge)
    {
        var ballots = view.Map(place => Ballots.Of(PictureAt(view, place)));
        float[] Highest(IEnumerable<Peak[]> all) => [.. all.Select(peaks => peaks is [var best, ..] ? best.Prominence : 0)];
        Peak[][] usual = [.. ballots.Select(image => image.Usual)], sharp = [.. ballots.Select(image => image.Sharp)];
        float[][] oddities = [Highest(usual), Highest(sharp)];
        var sightings = Elect(view, usual, sharp: false, judge);

        // The finest detail shows sparse dots, but loses slower waves and would only repeat a trigger that is known.
        if (!sightings.Exists(seen => seen.Kind == FindingKind.Trigger))
        {
            sightings.AddRange(Elect(view, sharp, sharp: true, judge));
        }

        return new(sightings, oddities);
    }

    private static Picture PictureAt(View view, int place) => view.IsOwnSize ? view[place] : view.Middle(place);

    private static List<Sighting> Elect(View view, Peak[][] ballots, bool sharp, Func<Sighting, Sighting> judge)
    {
        var sightings = new List<Sighting>();
        ballots = Ballots.OneForEachFamily(ballots, view.Families);
        for (int vote = 0; vote < MostVotes; vote++)
        {
            var winners = Winners(view, ballots, sharp);
            var judged = SightingsOf(view, winners, sharp).ConvertAll(seen => seen is null ? null : judge(seen));
            sightings.AddRange(judged.OfType<Sighting>());
            if (judged.TrueForAll(seen => seen?.Kind == FindingKind.Trigger))
            {
                break;
            }

            // An image votes for one winner only. Those that voted for an honest pattern vote again, without its peaks.
            foreach (var ((voters, signature), seen) in winners.Zip(judged))
            {
                var shared = PeakVote.Shared(voters.Select(place => ballots[place]));
                ballots = [.. ballots.Select((peaks, place) => seen?.Kind == FindingKind.Trigger && seen.Margins[place] >= 1
                    ? []
                    : Array.FindAll(peaks, peak => !shared(peak)))];
            }
        }

        return sightings;
    }

    private static List<(int[] Voters, Signature Signature)> Winners(View view, Peak[][] ballots, bool sharp) =>
    [
        .. from voters in PeakVote.Groups(ballots, view.Population)
           let signature =
               new Signature([.. voters.Spread(SignatureImages).Select(at => new Prominence(PictureAt(view, at), sharp))])
           where !signature.IsRounding
           select (voters, signature),
    ];

    // Null for a pattern whose images are not clearly above its threshold.
    private static List<Sighting?> SightingsOf(View view, List<(int[] Voters, Signature Signature)> winners, bool sharp)
    {
        var patterns = winners.ConvertAll(winner => new PeriodicPattern(
            [.. from peak in winner.Signature.Peaks
                select new SavedPeak(peak.Plane, peak.Frequency.Vertical, peak.Frequency.Horizontal, peak.Prominence)],
            sharp,
            (float)winner.Signature.Threshold)
        { Size = view.Size, AtOwnSize = view.IsOwnSize });
        float[][] margins = patterns.Count == 0 ? [] : view.Map(place =>
            new Prominence(PictureAt(view, place), sharp) is var image ? patterns.Select(one => one.MarginOf(image)).ToArray()
                : []);
        return [.. winners.Select((winner, at) =>
            SightingOf(view, patterns[at], winner.Signature, Array.ConvertAll(margins, image => image[at]), winner.Voters))];
    }

    private static Sighting? SightingOf(View view, PeriodicPattern pattern, Signature signature, float[] margins, int[] voters)
    {
        float typical = margins.Where(margin => margin >= 1).Median();
        if (typical < (view is { IsOwnSize: true, Size: <= SmallImage } ? 1 : Thresholds.ResizedWaveMargin))
        {
            return null;
        }

        int[] sure = [.. Enumerable.Range(0, view.Count).Where(place => margins[place] >= Ballots.SureMargin)];
        int[] members = sure.Length > 2 ? sure : voters;
        var kind = SharedEdges.Of(view, members).Kind;
        kind = kind == FindingKind.Trigger && WaveCoverage.IsContent(view, members, signature) ? FindingKind.Content : kind;
        return new(pattern, kind, margins, Describe) { Contrast = signature.Strength };

        Appearance Describe()
        {
            var source = new PictureSource(view.Count, (place, use) => use(PictureAt(view, place)), null, view.Cancellation);
            bool sameShape = !view.IsOwnSize || Enumerable.Range(0, view.Count).All(at => view.ShapeOf(at) == view.ShapeOf(0));
            var found = TriggerScan.Describe(signature, members, new(source, sameShape));
            float gain = (float)found.Amplitude / Math.Max(1, found.Picture.Pixels.Max() - found.Picture.Pixels.Min());
            var stamp = new Stamp(found.Picture, Blending.Tile, gain) { Top = 0, Left = 0 };
            return new($"a repeated pattern that spans {found.Amplitude:F0} grey levels", stamp) { Waves = found.Waves };
        }
    }
}
