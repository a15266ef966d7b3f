using UPure.Imaging;

namespace UPure.Detection;

/// <summary>A known rectangle of one colour, as a test of any image. It needs a far smaller step than finding it did.</summary>
internal sealed class SolidPatch
{
    private readonly View view;
    private readonly Spot? home;
    private readonly int height, width, level, tolerance;

    // Resizing blurs a patch's edge and moves it by up to a pixel, so the pixels next to the edge say nothing.
    private readonly int blur;

    public SolidPatch(View view, Block[] blocks, Spot? home)
    {
        (this.view, this.home, height, width) = (view, home, blocks[0].Height, blocks[0].Width);
        level = (int)blocks.Select(block => (float)block.Level).Median();
        blur = !view.IsOwnSize && Math.Min(height, width) >= 5 ? 1 : 0;
        int ErrorOf(Block block) =>
            Error(Plane.Luma(view.Pieces(block.Place)[block.Spot.Piece]), block.Spot.Top, block.Spot.Left, byte.MaxValue);
        int[] errors = [.. blocks.Spread(Overlay.MostPictures).Select(ErrorOf).Order()];
        tolerance = errors[errors.Length * 3 / 4] * 3 / 2 + 3 * blur;
    }

    /// <summary>From 1 on if the image has the patch, and the higher the plainer its outline is.</summary>
    public float Score(int place)
    {
        float best = 0;
        foreach (var (piece, picture) in view.Pieces(place).Index().Where(piece => piece.Index == (home?.Piece ?? piece.Index)))
        {
            var luma = Plane.Luma(picture);
            for (int top = home?.Top ?? 0; top <= Math.Min(home?.Top ?? int.MaxValue, luma.Height - height); top++)
            {
                for (int left = home?.Left ?? 0; left <= Math.Min(home?.Left ?? int.MaxValue, luma.Width - width); left++)
                {
                    int error = Error(luma, top, left, tolerance);
                    best = error <= tolerance ? Math.Max(best, Outline(luma, top, left, error)) : best;
                }
            }
        }

        return MathF.Sqrt(best);
    }

    // The largest distance from the patch's level, or the first that exceeds a limit.
    private int Error(Plane luma, int top, int left, int limit)
    {
        int error = 0;
        for (int row = blur; row < height - blur && error <= limit; row++)
        {
            for (int column = blur; column < width - blur && error <= limit; column++)
            {
                error = Math.Max(error, Math.Abs(luma[top + row, left + column] - level));
            }
        }

        return error;
    }

    // The weakest side's step, since a white sky or frame goes on past at least one. A patch that may be anywhere needs more.
    private float Outline(Plane luma, int top, int left, int error)
    {
        float weakest = byte.MaxValue;
        ReadOnlySpan<Box> sides =
        [
            new(top - 1 - blur, left, 1, width), new(top + height + blur, left, 1, width),
            new(top, left - 1 - blur, height, 1), new(top, left + width + blur, height, 1),
        ];
        foreach (var side in sides)
        {
            if ((uint)side.Top < luma.Height && (uint)side.Left < luma.Width)
            {
                int sum = 0, length = side.Height * side.Width;
                for (int at = 0; at < length; at++)
                {
                    sum += Math.Abs(luma[side.Top + at / side.Width, side.Left + at % side.Width] - level);
                }

                weakest = Math.Min(weakest, (float)sum / length);
            }
        }

        return weakest / (home is null ? 3 * error + 6 + 24 * blur : 2 * error + 0.3f + 6 * blur);
    }
}
