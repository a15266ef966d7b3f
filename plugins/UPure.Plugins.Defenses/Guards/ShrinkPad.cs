using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <param name="Pad">The pixels by which height and width shrink. Unset: 4 for every 32 of the image's shorter side.</param>
public sealed record ShrinkPadOptions([Bounds(0)] int? Pad = null);

/// <summary>
/// ShrinkPad (Li et al., 2021): shrinks each test image and pads it back with black at a random place, so that a trigger is no
/// longer where and what the network has learnt.
/// </summary>
[Defense("shrink-pad")]
public sealed class ShrinkPad(ShrinkPadOptions options) : IInputGuard, ICheckOptions
{
    public void Check(OptionCheck check)
    {
        if (check.Shape is not { } shape)
        {
            return;
        }

        if (options.Pad is null)
        {
            check.Default("pad", PadOn(shape));
        }
        else if (options.Pad >= shape.ShorterSide)
        {
            check.Fail("pad", $"A pad of {options.Pad} leaves nothing of {shape} images. Use at most {shape.ShorterSide - 1}.");
        }
    }

    public Guarding Fit(GuardContext context)
    {
        var shape = context.Clean.Images.Shape;
        int pad = PadOn(shape), height = shape.Height - pad, width = shape.Width - pad;
        return new() { Edit = Purification.PerImage(ShrinkAndPad) };

        void ShrinkAndPad(Span<byte> image, RandomStream random)
        {
            byte[] small = Resampler.Stretch(new(shape, image.ToArray()), height, width).Pixels;
            int top = random.Next(pad + 1), left = random.Next(pad + 1);
            image.Clear();
            for (int line = 0; line < shape.Channels * height; line++)
            {
                var (channel, row) = Math.DivRem(line, height);
                small.AsSpan(line * width, width).CopyTo(image[((channel * shape.Height + top + row) * shape.Width + left)..]);
            }
        }
    }

    private int PadOn(ImageShape shape) => options.Pad ?? (shape.ShorterSide + 4) / 8;
}
