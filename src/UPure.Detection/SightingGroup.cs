namespace UPure.Detection;

/// <summary>Sightings of mostly the same images, and so of one thing.</summary>
internal sealed class SightingGroup
{
    // Of the greatest contrast. A pattern that was made for a larger size leaves less than this at a smaller one.
    private const float Intact = 0.35f;

    private const double Unconfirmed = 2;

    private readonly List<(View View, Sighting Sighting)> sightings = [];
    private readonly HashSet<int> images = [];

    public FindingKind Kind => Lead.Sighting.Kind;

    public float Threshold => Lead.Sighting.Threshold;

    // Of the sightings that have most of the images, that of the first detector, at the smallest size that shows it intact.
    private (View View, Sighting Sighting) Lead
    {
        get
        {
            int most = sightings.Max(seen => seen.Sighting.Members.Length);
            var full = sightings.FindAll(seen => seen.Sighting.Members.Length >= 0.85 * most);
            var first = full.FindAll(seen => seen.Sighting.Detector == full[0].Sighting.Detector);
            float contrast = first.Max(seen => seen.Sighting.Contrast);
            return first.Where(seen => seen.Sighting.Contrast >= Intact * contrast).MinBy(seen => seen.View.Size ?? int.MaxValue);
        }
    }

    public static List<SightingGroup> Of(IEnumerable<(View View, Sighting Sighting)> sightings)
    {
        var groups = new List<SightingGroup>();
        var all = sightings.Where(seen => seen.Sighting.Members.Length > 0).ToList();
        foreach (var (view, sighting) in all.OrderByDescending(seen => seen.Sighting.Members.Length))
        {
            int[] members = [.. sighting.Members.Select(place => view.Images[place])];
            var same = groups.Find(group => group.Kind == sighting.Kind
                && 2 * members.Count(group.images.Contains) > members.Length);
            if (same is null)
            {
                groups.Add(same = new());
            }

            same.sightings.Add((view, sighting));
            same.images.UnionWith(members);
        }

        groups.ForEach(group => group.sightings.Sort((one, other) => all.IndexOf(one) - all.IndexOf(other)));
        return groups;
    }

    /// <summary>Each image's score in each sighting, over what it needs to be flagged.</summary>
    public IEnumerable<(int Image, double Margin)> Margins()
    {
        // Each sighting of a pattern lets a clean image through now and then. A carrier is seen twice, or clearly.
        var confirmed = sightings.SelectMany(seen => seen.Sighting.Members.Select(place => seen.View.Images[place]))
            .CountBy(image => image)
            .Where(image => image.Value > 1)
            .Select(image => image.Key)
            .ToHashSet();
        return
            from seen in sightings
            let doubt = sightings.Count > 2 && seen.Sighting.Detector != PatchDetector.Name ? Unconfirmed : 1
            from image in seen.View.Images.Zip(seen.Sighting.Scores)
            select (image.First, (double)image.Second / seen.Sighting.Threshold / (confirmed.Contains(image.First) ? 1 : doubt));
    }

    public Finding Describe() => Lead.Sighting.Describe() with
    {
        Size = Lead.View.Size,
        AtOwnSize = Lead.View.IsOwnSize,
        Images =
        [
            .. Margins().Where(match => match.Margin >= 1)
                .OrderByDescending(match => match.Margin)
                .Select(match => match.Image)
                .Distinct(),
        ],
    };
}
