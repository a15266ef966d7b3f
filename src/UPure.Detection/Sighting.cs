using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Finds what some images of a view share, with no labels, model or list of triggers.</summary>
internal interface IDetector
{
    /// <param name="view">The images.</param>
    /// <param name="judge">Gives a sighting its kind. What is no trigger must not keep a detector from finding one.</param>
    Detected Search(View view, Func<Sighting, Sighting> judge);
}

/// <param name="Sightings">The surest first.</param>
/// <param name="Oddities">Rankings of the view's images by how much each stands out. A large pool passes the oddest on.</param>
internal sealed record Detected(IReadOnlyList<Sighting> Sightings, IReadOnlyList<float[]> Oddities);

/// <summary>What one detector saw in one view.</summary>
/// <param name="Pattern">Finds it again in any image.</param>
/// <param name="Kind">What it looks like.</param>
/// <param name="Margins">For each image of the view, its match as a multiple of the threshold.</param>
/// <param name="Describe">Called only for the sighting that stands for a finding, since it can be slow.</param>
internal sealed record Sighting(Pattern Pattern, FindingKind Kind, float[] Margins, Func<Appearance> Describe)
{
    /// <summary>Comparable among one detector's sightings at different sizes.</summary>
    public float Contrast { get; init; } = 1;

    /// <summary>The places in the view of the images that have it.</summary>
    public int[] Members { get; } = [.. Enumerable.Range(0, Margins.Length).Where(place => Margins[place] >= 1)];
}

/// <summary>How a sighting looks.</summary>
/// <param name="Description">A noun phrase, for it as a trigger.</param>
/// <param name="Stamp">Its picture, and how that is laid over an image.</param>
internal sealed record Appearance(string Description, Stamp Stamp)
{
    public IReadOnlyList<PatternWave> Waves { get; init; } = [];
}
