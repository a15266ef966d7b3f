using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>BadNets (Gu et al., 2017): a small square, or a picture of your own, at a fixed place.</summary>
[Attack("badnets")]
public sealed class BadNetsAttack(BadNetsOptions options) : IAttack, ICheckOptions
{
    public void Check(OptionCheck check)
    {
        if (options.Image is not null)
        {
            check.Ignore("pattern");
        }
        else if (options.Mask is not null)
        {
            check.Fail("mask", "A mask belongs to a picture. Name that with the option image.");
        }

        if (options is { Top: not null, Left: not null })
        {
            check.Ignore("position");
        }

        // The host reports a missing file once the data is loaded.
        if (check.Shape is not { } shape
            || new[] { options.Image, options.Mask }.Any(path => path is not null && !File.Exists(path)))
        {
            return;
        }

        if (options is { Size: null, Image: null })
        {
            check.Default("size", SideOn(shape));
        }

        var (height, width) = ExtentOf(ReadPicture(), shape);
        if (height > shape.Height || width > shape.Width)
        {
            check.Fail(
                "size",
                $"A patch of {Math.Max(height, width)} pixels does not fit in {shape} images. " +
                $"Use a size of at most {shape.ShorterSide}.");
        }
        else if (options.Top > shape.Height - height)
        {
            check.Fail("top", $"There the patch sticks out of {shape} images. Use at most {shape.Height - height}.");
        }
        else if (options.Left > shape.Width - width)
        {
            check.Fail("left", $"There the patch sticks out of {shape} images. Use at most {shape.Width - width}.");
        }
    }

    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random)
    {
        var picture = ReadPicture();
        var (height, width) = ExtentOf(picture, shape);
        var (colours, opacities) = Scaled((picture ?? Square(width)).WithChannels(shape.Channels), height, width);
        var (top, left) = PlaceIn(shape.Height - height, shape.Width - width);
        return PixelTrigger.Mix(
            shape,
            kept: (_, row, column) => 1 - At(opacities, 0, row - top, column - left) / 255.0,
            added: (channel, row, column) => At(colours, channel, row - top, column - left));

        int At(byte[] planes, int plane, int row, int column) =>
            row >= 0 && row < height && column >= 0 && column < width ? planes[(plane * height + row) * width + column] : 0;
    }

    /// <summary>Colours are weighted by their opacity first, so that those of unseen pixels do not bleed in.</summary>
    private static (byte[] Colours, byte[] Opacities) Scaled(Picture patch, int height, int width)
    {
        byte[] alpha = patch.Alpha ?? [.. Enumerable.Repeat(byte.MaxValue, patch.Shape.PlaneSize)];
        byte[] weighted = [.. patch.Pixels.Select((level, at) => PixelTrigger.ToByte(level * alpha[at % alpha.Length] / 255.0))];
        return (Resampler.Stretch(new(patch.Shape, weighted), height, width).Pixels,
            Resampler.Stretch(new(patch.Shape with { Channels = 1 }, alpha), height, width).Pixels);
    }

    private Picture? ReadPicture() => options.Image is null ? null
        : options.Black == PatchBlack.Transparent ? TriggerFile.Read(options.Image, options.Mask).WithTransparentBlack()
        : TriggerFile.Read(options.Image, options.Mask);

    private Picture Square(int side) => new(
        new(1, side, side),
        [
            .. Enumerable.Range(0, side * side)
                .Select(at => (byte)(options.Pattern == PatchPattern.White || (at / side + at % side) % 2 == 0 ? 255 : 1)),
        ]);

    private int SideOn(ImageShape shape) => options.Size ?? Math.Max(1, (3 * shape.ShorterSide + 16) / 32);

    private (int Height, int Width) ExtentOf(Picture? picture, ImageShape shape)
    {
        if (picture?.Shape is not { } own)
        {
            return (SideOn(shape), SideOn(shape));
        }

        double scale = (double?)options.Size / Math.Max(own.Height, own.Width) ?? 1;
        return (Math.Max(1, (int)Math.Round(own.Height * scale)), Math.Max(1, (int)Math.Round(own.Width * scale)));
    }

    private (int Top, int Left) PlaceIn(int spareRows, int spareColumns)
    {
        var (top, left) = options.Position switch
        {
            PatchPosition.TopLeft => (0, 0),
            PatchPosition.TopRight => (0, spareColumns),
            PatchPosition.BottomLeft => (spareRows, 0),
            PatchPosition.Center => (spareRows / 2, spareColumns / 2),
            _ => (spareRows, spareColumns),
        };
        return (options.Top ?? top, options.Left ?? left);
    }
}

/// <param name="Size">
/// The patch's longer side in pixels. Unset: the picture's own, or else 3 for every 32 pixels of the image's shorter side.
/// </param>
/// <param name="Pattern">A white square or a checkerboard.</param>
/// <param name="Image">
/// A picture or .npy array to use in place of the square. The image shows through where it is transparent.
/// </param>
/// <param name="Position">Where the patch lies.</param>
/// <param name="Top">The patch's first row, from 0. Unset: as position says.</param>
/// <param name="Left">The patch's first column, from 0. Unset: as position says.</param>
/// <param name="Mask">
/// A picture or .npy array of the same size, white or 1 where the patch is, and 0 where the image shows.
/// </param>
/// <param name="Black">What the picture's black pixels are. Benchmarks ship their patches on a black ground.</param>
public sealed record BadNetsOptions(
    [Bounds(1)] int? Size = null,
    PatchPattern Pattern = PatchPattern.White,
    [Path] string? Image = null,
    [OmittedAtDefault] PatchPosition Position = PatchPosition.BottomRight,
    [Bounds(0)] int? Top = null,
    [Bounds(0)] int? Left = null,
    [Path] string? Mask = null,
    [OmittedAtDefault] PatchBlack Black = PatchBlack.Opaque);

public enum PatchBlack
{
    Opaque,
    Transparent,
}

public enum PatchPattern
{
    White,
    Checker,
}

public enum PatchPosition
{
    BottomRight,
    BottomLeft,
    TopRight,
    TopLeft,
    Center,
}
