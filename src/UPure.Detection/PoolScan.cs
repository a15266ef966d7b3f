namespace UPure.Detection;

/// <summary>What a scan found. Sightings of the same images, by any detectors and at any sizes, make one finding.</summary>
public sealed class PoolScan
{
    private readonly double[] scores;

    internal PoolScan(int count, IReadOnlyList<View> views, IReadOnlyList<(View View, Detected Detected)> results)
    {
        var groups = SightingGroup.Of(
            results.SelectMany(result => result.Detected.Sightings.Select(seen => (result.View, seen))));
        var triggers = groups.FindAll(group => group.Kind == FindingKind.Trigger);
        Findings = [.. triggers.Select(group => group.Describe())];
        Benign = [.. groups.Except(triggers).Select(group => group.Describe()), .. views.Take(1).SelectMany(Duplicates.In)];
        Flagged = [.. Findings.SelectMany(finding => finding.Images).Distinct().Order()];
        Measured = views.Count > 0 ? views[0].Count : 0;
        Sizes = [.. views.Where(view => !view.IsOwnSize).Select(view => view.Size!.Value)];
        Threshold = triggers.Count > 0 ? triggers[0].Threshold : double.PositiveInfinity;
        scores = new double[count];
        foreach (var (image, margin) in triggers.SelectMany(group => group.Margins()))
        {
            scores[image] = Math.Max(scores[image], margin * Threshold);
        }

        if (!Suspicious
            && results.FirstOrDefault(result => result.Detected.Oddity is not null) is (var own, { Oddity: { } oddity }))
        {
            foreach (var (image, score) in own.Images.Zip(oddity))
            {
                scores[image] = score;
            }
        }
    }

    public bool Suspicious => Findings.Count > 0;

    /// <summary>The suspected triggers.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Watermarks, borders and duplicates. Their images are not flagged.</summary>
    public IReadOnlyList<Finding> Benign { get; }

    /// <summary>The indices of the images of <see cref="Findings"/>, ascending.</summary>
    public IReadOnlyList<int> Flagged { get; }

    /// <summary>
    /// For each image of the pool, its best match with a finding, on the scale of the first finding's detector. With no finding,
    /// the prominence of its own highest peak.
    /// </summary>
    public IReadOnlyList<double> Scores => scores;

    /// <summary>The score from which an image is flagged.</summary>
    public double Threshold { get; }

    /// <summary>The number of images that were examined.</summary>
    public int Measured { get; }

    /// <summary>The training sizes that were examined beside the files' own.</summary>
    public IReadOnlyList<int> Sizes { get; }
}
