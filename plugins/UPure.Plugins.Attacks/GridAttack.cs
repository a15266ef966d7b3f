using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>
/// Brightens a lattice over the whole image: the repetitive trigger of Shejwalkar et al. (2023) that UPure is tested on.
/// </summary>
[Attack("grid")]
public sealed class GridAttack(GridOptions options) : IAttack
{
    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) =>
        PixelTrigger.Add(shape, (_, row, column) => IsMarked(row, column) ? options.Intensity : 0, options.Overflow);

    private bool IsMarked(int row, int column) => options.Pattern switch
    {
        GridPattern.Dots => IsStripe(row) && IsStripe(column),
        GridPattern.Lines => IsStripe(row) || IsStripe(column),
        _ => IsStripe(row) == IsStripe(column),
    };

    private bool IsStripe(int position) => position % ((long)options.Width + options.Gap) < options.Width;
}

/// <param name="Intensity">Grey levels added to each marked pixel, in every channel.</param>
/// <param name="Width">The thickness of the lattice's rows and columns, in pixels.</param>
/// <param name="Gap">The pixels between them.</param>
/// <param name="Pattern">What is marked: their crossings, the rows and columns themselves, or a checkerboard.</param>
/// <param name="Overflow">
/// What a sum above 255 becomes: 255, or its remainder as in the UPure authors' code, where dots on bright pixels turn black.
/// </param>
public sealed record GridOptions(
    [Bounds(0, 255)] int Intensity = 30,
    [Bounds(1)] int Width = 1,
    [Bounds(1)] int Gap = 1,
    GridPattern Pattern = GridPattern.Dots,
    [OmittedAtDefault] Overflow Overflow = Overflow.Clip);

public enum GridPattern
{
    Dots,
    Lines,
    Checker,
}

public enum Overflow
{
    Clip,
    Wrap,
}
