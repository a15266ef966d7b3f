using System.Text.Json.Serialization;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>A known rectangle of one colour, as a test of any image. It needs a far smaller step than finding it did.</summary>
/// <param name="Height">In pixels.</param>
/// <param name="Width">In pixels.</param>
/// <param name="Level">Its luma.</param>
/// <param name="Blur">Resizing blurs its edge and moves it by up to a pixel, so this many pixels next to the edge say
/// nothing.</param>
/// <param name="Home">Where it lies; null if it moves.</param>
internal sealed record SolidPatch(int Height, int Width, int Level, int Blur, Spot? Home) : Pattern
{
    /// <summary>How far a pixel of it may be from <see cref="Level"/>.</summary>
    public int Tolerance { get; init; }

    /// <summary>The least <see cref="Outline"/> of a copy.</summary>
    public float LeastOutline { get; init; } = 1;

    [JsonIgnore]
    public override string Detector => PatchDetector.Name;

    [JsonIgnore]
    public override bool IsSound =>
        Height > 0 && Width > 0 && Blur is 0 or 1 && LeastOutline > 0 && Home is null or { Top: >= 0, Left: >= 0 };

    public static SolidPatch Of(View view, Block[] blocks, Spot? home)
    {
        var (height, width) = (blocks[0].Height, blocks[0].Width);
        int level = (int)blocks.Select(block => (float)block.Level).Median();
        int blur = !view.IsOwnSize && Math.Min(height, width) >= 5 ? 1 : 0;
        var patch = new SolidPatch(height, width, level, blur, home) { Size = view.Size, AtOwnSize = view.IsOwnSize };
        int ErrorOf(Block block) =>
            patch.Error(Plane.Luma(view.Pieces(block.Place)[block.Spot.Piece]), block.Spot.Top, block.Spot.Left, byte.MaxValue);
        int[] errors = [.. blocks.Spread(SharedEdges.MostPictures).Select(ErrorOf).Order()];
        return patch with { Tolerance = errors[errors.Length * 3 / 4] * 3 / 2 + 3 * blur };
    }

    /// <summary>The same patch, a little larger. Nobody has pasted that, so whatever matches it is a false positive.</summary>
    public SolidPatch Decoy() => this with
    {
        Height = Height + 1 + 2 * Blur,
        Width = Width + 1 + 2 * Blur,
        Home = Home is { } home
            ? home with { Top = Math.Max(0, home.Top - 1 - 2 * Blur), Left = Math.Max(0, home.Left - 1 - 2 * Blur) }
            : null,
    };

    public override PatternMatch Match(ImageView image) => Match(image.Pieces);

    /// <summary>The plainer the outline, the higher the margin.</summary>
    public PatternMatch Match(Picture[] pieces)
    {
        PatternMatch best = default;
        foreach (var (piece, picture) in pieces.Index().Where(piece => piece.Index == (Home?.Piece ?? piece.Index)))
        {
            var luma = Plane.Luma(picture);
            for (int top = Home?.Top ?? 0; top <= Math.Min(Home?.Top ?? int.MaxValue, luma.Height - Height); top++)
            {
                for (int left = Home?.Left ?? 0; left <= Math.Min(Home?.Left ?? int.MaxValue, luma.Width - Width); left++)
                {
                    int error = Error(luma, top, left, Tolerance);
                    float margin = error <= Tolerance ? MathF.Sqrt(Outline(luma, top, left, error) / LeastOutline) : 0;
                    best = margin > best.Margin ? new(margin, new(top, left, Height, Width), piece) : best;
                }
            }
        }

        return best;
    }

    // The largest distance from the patch's level, or the first that exceeds a limit.
    private int Error(Plane luma, int top, int left, int limit)
    {
        int error = 0;
        for (int row = Blur; row < Height - Blur && error <= limit; row++)
        {
            for (int column = Blur; column < Width - Blur && error <= limit; column++)
            {
                error = Math.Max(error, Math.Abs(luma[top + row, left + column] - Level));
            }
        }

        return error;
    }

    // The weakest side's step over the step that noise explains, since a white sky or frame goes on past at least one side.
    private float Outline(Plane luma, int top, int left, int error)
    {
        float weakest = byte.MaxValue;
        ReadOnlySpan<Box> sides =
        [
            new(top - 1 - Blur, left, 1, Width), new(top + Height + Blur, left, 1, Width),
            new(top, left - 1 - Blur, Height, 1), new(top, left + Width + Blur, Height, 1),
        ];
        foreach (var side in sides)
        {
            if ((uint)side.Top < luma.Height && (uint)side.Left < luma.Width)
            {
                int sum = 0, length = side.Height * side.Width;
                for (int at = 0; at < length; at++)
                {
                    sum += Math.Abs(luma[side.Top + at / side.Width, side.Left + at % side.Width] - Level);
                }

                weakest = Math.Min(weakest, (float)sum / length);
            }
        }

        // A patch that may be anywhere has a thousand more chances to match, and needs a larger step.
        return weakest / (Home is null ? 3 * error + 6 + 24 * Blur : 2 * error + 0.3f + 6 * Blur);
    }
}
