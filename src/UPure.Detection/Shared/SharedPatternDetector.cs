using System.Runtime.InteropServices;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Any pattern that was added to or blended into several images at the same place: noise, a picture, a smooth cast of colour.
/// Images whose residuals correlate give a first template, which is matched with the whole pool and made again from its best
/// matches.
/// </summary>
internal sealed class SharedPatternDetector : IDetector
{
    public const string Name = "shared";

    private const int FitImages = 96, Seeds = 4096, TemplatesInBatch = 12, Rounds = 6, MostBatches = 4, SketchMemory = 16 << 20;

    public Detected Search(View view, Func<Sighting, Sighting> judge)
    {
        // Only images of one size can share a pattern pixel for pixel.
        var bySize = Enumerable.Range(0, view.Count).GroupBy(place => (view.ShapeOf(place).PlaneSize, view.ShapeOf(place).Width));
        int[] places = [.. bySize.MaxBy(same => same.Count())!];
        if (places.Length < 2 * Thresholds.LeastImages)
        {
            return new([], []);
        }

        // Apart, since JPEG leaves nothing of a pattern in colour, and a lossless file shows it there far better.
        Picture[] sample = [.. places.Spread(FitImages).Select(view.Middle)];
        bool inColour = places.Any(place => view.ShapeOf(place).Channels == 3);
        Sketcher[] sketchers = inColour ? [LumaResiduals.Fit(sample), ColourResiduals.Fit(sample)] : [LumaResiduals.Fit(sample)];
        var (sightings, oddities) = (new List<Sighting>(), new List<float[]>());
        foreach (var sketcher in sketchers)
        {
            using var spool = new Spool(SketchMemory);
            var sketches = new SketchedView(view, places, spool, sketcher);
            view.For(places.Length, row =>
            {
                var sketch = new sbyte[sketches.Length];
                sketcher.Sketch(view.Middle(places[row]), sketch);
                sketches.Write(row, sketch);
            });
            var (seeds, merits) = Partners.Seeds(sketches, Seeds);
            sightings.AddRange(Patterns(sketches, new(seeds), judge));
            oddities.Add(sketches.ByPlace(merits));
        }

        return new(sightings, oddities);
    }

    private static List<Sighting> Patterns(SketchedView sketches, Queue<int[]> seeds, Func<Sighting, Sighting> judge)
    {
        var (tried, sightings) = (new bool[sketches.Count], new List<Sighting>());

        // A border or a watermark can take up all the best seeds, so whatever is found earns another batch.
        for (int batch = 0, found = -1; batch < MostBatches && sightings.Count > found; batch++)
        {
            found = sightings.Count;
            var templates = new List<Template>();
            while (templates.Count < TemplatesInBatch && seeds.TryDequeue(out int[]? seed))
            {
                if (2 * seed.Count(row => tried[row]) < seed.Length)
                {
                    templates.Add(new(sketches, seed));
                    Array.ForEach(seed, row => tried[row] = true);
                }
            }

            foreach (var template in Grown(sketches, templates).OrderByDescending(template => template.Typical))
            {
                int Known(Sighting known) => template.Members.Count(row => known.Margins[sketches.Places[row]] >= 1);
                if (sightings.TrueForAll(other => 5 * Known(other) < 4 * template.Members.Length) && template.StandsApart)
                {
                    sightings.AddRange(SightingOf(sketches, template) is { } seen ? [judge(seen)] : []);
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
            sketches.View.For(templates.Count, index => means.Set(index, templates[index].MakeSketch()));
            sketches.Multiply(means, templates.ConvertAll(template => template.Scores));
            sketches.View.For(templates.Count, index => templates[index].Update());
            templates = templates.FindAll(template => template.Members.Length > 1);
        }

        return templates;
    }

    // Forms of one kind, or pages from one scanner: a large group that looks alike, and shares something only faintly.
    private static bool IsLayout(View view, Template template, float[] margins)
    {
        HashSet<int> members = [.. Enumerable.Range(0, view.Count).Where(place => margins[place] >= 1)];
        return template.Typical < Thresholds.FaintScore && members.Count >= Thresholds.LayoutShare * view.Count
            && LookAlikes.ShareAmong(view, members) >= Thresholds.LookAlikeShare;
    }

    private static Sighting? SightingOf(SketchedView sketches, Template template)
    {
        var view = sketches.View;
        int[] members = [.. template.Members.Select(row => sketches.Places[row])];
        var kind = SharedEdges.Of(view, members).Kind;
        if (kind != FindingKind.Border && NaturalLines.Explain(template.Sketch, sketches, kind))
        {
            return null;
        }

        float threshold = template.Threshold * (sketches.Sketcher is ColourResiduals ? Thresholds.ColourThreshold : 1);
        float[] margins = sketches.ByPlace(Array.ConvertAll(template.Scores, score => Math.Max(0, score) / threshold));
        if (kind == FindingKind.Trigger && (template.IsChain || template.IsFoundElsewhere
            || LookAlikes.AreOnePicture(view, members) || LookAlikes.NearlyMatch(view, members, margins)
            || IsLayout(view, template, margins)))
        {
            kind = FindingKind.Content;
        }

        byte[] sketch = [.. MemoryMarshal.AsBytes(template.Sketch.AsSpan())];
        var pattern = new AddedPattern(sketches.Sketcher, sketch, template.Usual, template.Deviation, threshold)
        {
            Size = view.Size,
            AtOwnSize = view.IsOwnSize,
        };
        return new(pattern, kind, margins,
            () => new("a pattern that is added at the same place in each", Offsets.Of(view, members)))
        {
            Contrast = template.Correlation,
        };
    }
}
