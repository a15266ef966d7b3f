using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>BadNets (Gu et al., 2017): a small square in the bottom-right corner.</summary>
[Attack("badnets")]
public sealed class BadNetsAttack(BadNetsOptions options) : IAttack, ICheckOptions
{
    public void Check(OptionCheck check)
    {
        if (check.Shape is not { } shape)
        {
            return;
        }

        if (options.Size is null)
        {
            check.Default("size", SizeOn(shape));
        }
        else if (options.Size > shape.ShorterSide)
        {
            check.Fail(
                "size", $"A patch of {options.Size} pixels does not fit in {shape} images. Use at most {shape.ShorterSide}.");
        }
    }

    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random)
    {
        int top = shape.Height - SizeOn(shape), left = shape.Width - SizeOn(shape);
        return PixelTrigger.Mix(
            shape,
            kept: (_, row, column) => InPatch(row, column) ? 0 : 1,
            added: (_, row, column) => InPatch(row, column) ? Level(row - top, column - left) : 0);

        bool InPatch(int row, int column) => row >= top && column >= left;
    }

    private int SizeOn(ImageShape shape) => options.Size ?? Math.Max(1, (3 * shape.ShorterSide + 16) / 32);

    private int Level(int row, int column) => options.Pattern == PatchPattern.White || (row + column) % 2 == 0 ? 255 : 1;
}

/// <param name="Size">The square's side in pixels. Unset: 3 for every 32 pixels of the image's shorter side.</param>
/// <param name="Pattern">A white square or a checkerboard.</param>
public sealed record BadNetsOptions([Bounds(1)] int? Size = null, PatchPattern Pattern = PatchPattern.White);

public enum PatchPattern
{
    White,
    Checker,
}
