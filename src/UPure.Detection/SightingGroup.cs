using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Sightings of mostly the same images, and so of one thing.</summary>
internal sealed class SightingGroup
{
    // The sightings that may describe the group have at least this share of the largest one's images.
    private const float NearlyAll = 0.85f;

    private readonly List<(View View, Sighting Sighting)> sightings = [];
    private readonly HashSet<int> images = [];

    private FindingKind Kind => sightings[0].Sighting.Kind;

    // Of the sightings that have most of the images, that of the first detector, at the smallest size that shows it intact.
    private (View View, Sighting Sighting) Lead
    {
        get
        {
            int most = sightings.Max(seen => seen.Sighting.Members.Length);
            var full = sightings.FindAll(seen => seen.Sighting.Members.Length >= NearlyAll * most);

            // Any window of noise that covers the image is a see-through patch too, so that is the last thing to call it.
            full = [.. full.OrderBy(seen => seen.Sighting.Pattern is TexturedPatch patch && Plane.IsTwist(patch.Template.Plane))];
            var first = full.FindAll(seen => seen.Sighting.Pattern.Detector == full[0].Sighting.Pattern.Detector);
            float contrast = first.Max(seen => seen.Sighting.Contrast);
            return first.Where(seen => seen.Sighting.Contrast >= Thresholds.IntactContrast * contrast)
                .MinBy(seen => seen.View.Size ?? int.MaxValue);
        }
    }

    /// <param name="sightings">In the order in which they get to describe a finding.</param>
    /// <param name="count">The number of images in the pool.</param>
    public static List<Finding> Findings(IEnumerable<(View View, Sighting Sighting)> sightings, int count)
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
        return groups.ConvertAll(group => group.Describe(count));
    }

    private Finding Describe(int count)
    {
        var (view, lead) = Lead;
        var ordered = sightings.OrderBy(seen => seen.Sighting != lead).ToList();
        var patterns = ordered.ConvertAll(seen => seen.Sighting.Pattern);
        float[] margins = new float[count], ofImage = new float[ordered.Count];
        foreach (int image in ordered.SelectMany(seen => seen.View.Images).Distinct())
        {
            foreach (var (at, seen) in ordered.Index())
            {
                ofImage[at] =
                    Array.BinarySearch(seen.View.Images, image) is >= 0 and var place ? seen.Sighting.Margins[place] : 0;
            }

            margins[image] = Finding.Combined(patterns, ofImage);
        }

        var looks = lead.Describe();
        string description = Kind switch
        {
            FindingKind.Watermark => "a watermark",
            FindingKind.Border => "a border",
            _ => looks.Description,
        };
        return new Finding(lead.Pattern.Detector, Kind, description, looks.Stamp)
        {
            Size = view.Size,
            AtOwnSize = view.IsOwnSize,
            Waves = Kind == FindingKind.Trigger ? looks.Waves : [],
            Patterns = patterns,
            TypicalMargin = Math.Max(1, margins.Where(margin => margin >= 1).Median()),
        }.With(margins);
    }
}
