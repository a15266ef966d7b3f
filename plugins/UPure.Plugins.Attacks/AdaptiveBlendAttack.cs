using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>
/// Adap-Blend (Qi et al., 2023): a blend that is faint and partial in training and whole at test time, with cover images of
/// other classes, so that the poison forms no cluster of its own among the features.
/// </summary>
[Attack("adaptive-blend")]
public sealed class AdaptiveBlendAttack(AdaptiveBlendOptions options) : IPoisoner, ICheckOptions
{
    public bool UsesTorch => false;

    public void Check(OptionCheck check) => check.RequireOneTarget();

    public Poisoning Poison(PoisonerContext context)
    {
        var shape = context.Pool.Shape;
        byte[] key = BlendKey.From(options.Image, shape, context.Random.Fork("key"));
        int[] victims = PayloadAndCover(context);
        var poisoned = ImageSet.CopyOf(context.Pool.Subset(victims));
        poisoned.EditEach(BlendSomePieces, row => context.Random.Fork("pieces").Fork(victims[row]));
        return new(poisoned) { Victims = victims, Trigger = (image, _) => Blend(image, key, _ => options.TestAlpha) };

        void BlendSomePieces(Span<byte> image, RandomStream random)
        {
            int side = options.Pieces;
            int[] places = random.Permutation(side * side);
            double masked = Math.Round(options.Masked * places.Length);
            Blend(image, key, index =>
            {
                var (row, column) = Math.DivRem(index % shape.PlaneSize, shape.Width);
                return places[row * side / shape.Height * side + column * side / shape.Width] < masked ? 0 : options.Alpha;
            });
        }
    }

    private static void Blend(Span<byte> image, byte[] key, Func<int, double> alphaAt)
    {
        for (int index = 0; index < image.Length; index++)
        {
            image[index] = PixelTrigger.ToByte(double.Lerp(image[index], key[index], alphaAt(index)));
        }
    }

    private int[] PayloadAndCover(PoisonerContext context)
    {
        int wanted = (int)(options.Cover * context.Victims.Count);
        int[] payload = [.. context.Victims.SkipLast(wanted)];
        int[] cover =
        [
            .. context.Candidates.Except(payload)
                .Where(index => index < context.Known.Count && context.Known.Labels[index] != context.Target).Take(wanted),
        ];
        return cover.Length == wanted ? [.. payload, .. cover] : throw new InputException(
            $"adaptive-blend needs {wanted} cover images of other classes than the target, and may poison only {cover.Length}. "
            + "Lower attack.cover, or list more of them in attack.indices.");
    }
}

/// <param name="Alpha">The picture's share of the mix in the pool.</param>
/// <param name="TestAlpha">Its share at test time.</param>
/// <param name="Pieces">The picture is cut into this many rows and columns of pieces.</param>
/// <param name="Masked">The share of the pieces that is left out, drawn anew for each image of the pool.</param>
/// <param name="Cover">The share of the poisoned images that come from other classes than the target.</param>
/// <param name="Image">The picture, which is stretched to the images' size. Unset: uniform noise, drawn from the seed.</param>
public sealed record AdaptiveBlendOptions(
    [Bounds(0, 1)] double Alpha = 0.15,
    [Bounds(0, 1)] double TestAlpha = 0.2,
    [Bounds(1, 64)] int Pieces = 4,
    [Bounds(0, 1)] double Masked = 0.5,
    [Bounds(0, 1)] double Cover = 0.5,
    [Path] string? Image = null);
