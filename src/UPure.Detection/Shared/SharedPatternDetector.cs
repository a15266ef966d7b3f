using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Any pattern that was added to or blended into several images at the same place: noise, a picture, a faint lattice. Images
/// whose residuals correlate give a first template, which is matched with the whole pool and made again from its best matches.
/// </summary>
internal sealed class SharedPatternDetector : IDetector
{
    public const string Name = "shared";

    private const int LeastImages = 12, FitImages = 96, Seeds = 4096, Templates = 12, Rounds = 6, MostBatches = 4;

    // JPEG decoders round a smooth gradient of chroma in the same way in every image, which correlates up to about 0.3.
    private const float JpegRounding = 0.375f;

    public Detected Search(View view)
    {
        // Only images of one size can share a pattern pixel for pixel.
        var bySize = Enumerable.Range(0, view.Count).GroupBy(place => (view.ShapeOf(place).PlaneSize, view.ShapeOf(place).Width));
        int[] places = [.. bySize.MaxBy(same => same.Count())!];
        if (places.Length < LeastImages)
        {
            return new([]);
        }

        var residuals = new Residuals([.. places.Spread(FitImages).Select(view.Middle)]);
        var tile = Tile.ShapeFor(view.ShapeOf(places[0]));
        using var spool = new Spool();
        SketchedView luma = new(view, places, spool, tile), chroma = new(view, places, spool, tile);
        bool colour = places.Any(place => view.ShapeOf(place).Channels == 3);
        view.For(places.Length, row =>
        {
            sbyte[] ofLuma = new sbyte[luma.Length], ofChroma = new sbyte[chroma.Length];
            residuals.Sketch(view.Middle(places[row]), ofLuma, ofChroma);
            luma.Write(row, ofLuma);
            chroma.Write(row, colour ? ofChroma : []);
        });

        // Apart, since JPEG leaves nothing of a pattern in chroma, and a lossless file shows it there far better.
        return new([.. Patterns(luma, 0), .. colour ? Patterns(chroma, view.IsOwnSize ? JpegRounding : 0) : []]);
    }

    private static List<Sighting> Patterns(SketchedView sketches, float leastCorrelation)
    {
        var seeds = new Queue<int[]>(Partners.Seeds(sketches, Seeds));
        var (tried, sightings) = (new bool[sketches.Count], new List<Sighting>());
        var scores = new List<float[]>();

        // A border or a watermark can take up all the best seeds, so whatever is found earns another batch.
        for (int batch = 0, found = -1; batch < MostBatches && sightings.Count > found; batch++)
        {
            found = sightings.Count;
            var templates = new List<Template>();
            while (templates.Count < Templates && seeds.TryDequeue(out int[]? seed))
            {
                if (2 * seed.Count(row => tried[row]) < seed.Length)
                {
                    scores.AddRange(scores.Count > templates.Count ? [] : [new float[sketches.Count]]);
                    templates.Add(new(sketches, seed) { Scores = scores[templates.Count] });
                    Array.ForEach(seed, row => tried[row] = true);
                }
            }

            foreach (var template in Grown(sketches, templates).OrderByDescending(template => template.Typical))
            {
                int Known(Sighting known) => template.Members.Count(row => known.Scores[sketches.Places[row]] >= known.Threshold);
                if (template.Correlation >= leastCorrelation
                    && sightings.TrueForAll(other => 5 * Known(other) < 4 * template.Members.Length) && template.IsConvincing)
                {
                    sightings.AddRange(SightingOf(sketches, template) is { } seen ? [seen] : []);
                    for (int row = 0; row < tried.Length; row++)
                    {
                        tried[row] |= template.Scores[row] >= template.Threshold;
                    }
                }
            }
        }

        return sightings;
    }

    private static List<Template> Grown(SketchedView sketches, List<Template> templates)
    {
        var means = new Sketches(templates.Count, sketches.Values);
        for (int round = 0; round < Rounds && templates.Count > 0; round++)
        {
            sketches.View.For(templates.Count, index => means.Set(index, templates[index].Sketch()));
            sketches.Multiply(means, templates.ConvertAll(template => template.Scores));
            sketches.View.For(templates.Count, index => templates[index].Update(means[index]));
            templates = templates.FindAll(template => template.Members.Length > 1);
        }

        return templates;
    }

    private static Sighting? SightingOf(SketchedView sketches, Template template)
    {
        var view = sketches.View;
        float[] scores = new float[view.Count];
        foreach (var (row, place) in sketches.Places.Index())
        {
            scores[place] = Math.Max(0, template.Scores[row]);
        }

        int[] carriers = [.. template.Members.Select(row => sketches.Places[row])];
        var kind = Overlay.Of(view, carriers).Kind;

        // A row of letters is partly a line.
        if (kind != FindingKind.Border && template.IsNaturalLines(kind == FindingKind.Watermark ? 0.5f : 0.2f))
        {
            return null;
        }

        return new(Name, kind, scores, template.Threshold, () => new(
            Name,
            kind,
            kind.Noun("a pattern that is added at the same place in each"),
            Overlay.Detail([.. carriers.Select(place => view[place])])))
        {
            Contrast = template.Correlation,
        };
    }
}
