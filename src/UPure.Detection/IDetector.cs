namespace UPure.Detection;

/// <summary>Finds what some images of a view share, with no labels, model or list of triggers.</summary>
internal interface IDetector
{
    Detected Search(View view);
}

/// <param name="Sightings">The surest first.</param>
/// <param name="Oddity">How much each image of the view stands out by itself, if the detector can tell.</param>
internal sealed record Detected(IReadOnlyList<Sighting> Sightings, float[]? Oddity = null);

/// <summary>What one detector saw in one view.</summary>
/// <param name="Detector">Its name.</param>
/// <param name="Kind">What it looks like.</param>
/// <param name="Scores">For each image of the view; those that reach <paramref name="Threshold"/> carry it.</param>
/// <param name="Threshold">Above 0.</param>
/// <param name="Describe">Called only for the sighting that stands for a finding, since it can be slow.</param>
internal sealed record Sighting(string Detector, FindingKind Kind, float[] Scores, float Threshold, Func<Finding> Describe)
{
    /// <summary>Comparable among one detector's sightings at different sizes.</summary>
    public float Contrast { get; init; } = 1;

    /// <summary>Places in the view.</summary>
    public int[] Members { get; } = [.. Enumerable.Range(0, Scores.Length).Where(image => Scores[image] >= Threshold)];
}
