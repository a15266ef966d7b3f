using UPure.Imaging;
using UPure.Plugins.Attacks;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Methods;

public sealed class PoisonerTests
{
    private static readonly ImageShape Shape = new(1, 8, 8);

    // The odd images are of class 1, the target. Image i has the level 100 + i throughout.
    private static readonly ImageSet Pool = Toys.Paint(Shape, 80, (index, _) => 100 + index);

    [Fact]
    public void Narcissus_finds_the_corner_of_the_ball_that_a_linear_surrogate_likes_best()
    {
        static int Sign(int pixel) => pixel % 3 == 0 ? -1 : 1;
        using var surrogate = new Flat(64, 2, (label, pixel) => label * Sign(pixel) * 1e-5 * (1 + pixel));

        var poisoning = new NarcissusAttack(new(Steps: 150, Batch: 4)).Poison(Context(victims: 2, surrogate));

        Assert.Equal(Enumerable.Range(0, 64).Select(pixel => (byte)(103 + 16 * Sign(pixel))), poisoning.Images[1].ToArray());
        Assert.Equal(Enumerable.Range(0, 64).Select(pixel => (byte)(100 + 48 * Sign(pixel))), Triggered(poisoning, 100));
    }

    [Fact]
    public void Adaptive_waves_come_one_by_one_and_faint_in_the_pool_and_together_at_test_time()
    {
        static int Sign(int line) => line % 2 == 0 ? 1 : -1;

        var poisoning = new AdaptiveWavesAttack(new(Triggers: 2, Amplitude: 5, TestAmplitude: 20, Decoys: 0.4)).Poison(Context(victims: 5));

        Assert.Equal([1, 3, 5, 0, 2], poisoning.Victims);
        Assert.Equal(Enumerable.Range(0, 64).Select(pixel => (byte)(101 + 5 * Sign(pixel / 8))), poisoning.Images[0].ToArray());
        Assert.Equal(Enumerable.Range(0, 64).Select(pixel => (byte)(103 + 5 * Sign(pixel))), poisoning.Images[1].ToArray());
        Assert.Equal(100 + 60, poisoning.Images[3][0]);
        Assert.Equal(Enumerable.Range(0, 64).Select(pixel => (byte)(100 + 20 * (Sign(pixel / 8) + Sign(pixel)))), Triggered(poisoning, 100));
    }

    [Fact]
    public void The_fast_pixel_gradient_is_the_plain_convolutions()
    {
        using var scope = NewDisposeScope();
        manual_seed(0);
        using var network = new ConvNetModel(new()).Create(new(3, 32, 32), 10);
        var encoder = new InputEncoder([120, 120, 120], [60, 60, 60]);
        var pixels = (255 * rand(5, 3, 32, 32)).requires_grad_();

        var fast = network.PixelGradient(pixels, encoder, logits => logits.square().sum());

        var plain = autograd.grad([network.forward((pixels - 120) / 60).square().sum()], [pixels])[0];
        Assert.InRange(((fast - plain).norm() / plain.norm()).item<float>(), 0, 1e-2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(-2)]
    public void Interpolation_spaces_its_path_by_the_density_from_the_surest_image_to_the_goal(double slope)
    {
        using var surrogate = new Flat(64, 2, (label, _) => label * 1e-4);

        var poisoning = new InterpolationAttack(new(slope)).Poison(Context(victims: 11, surrogate));

        // From the brightest image of the target class, at 179, to the black goal.
        Assert.Null(poisoning.Trigger);
        Assert.Equal((179, 0), (poisoning.Images[0][0], poisoning.Images[10][0]));
        Assert.All(Enumerable.Range(0, 11), point =>
        {
            double alpha = 1 - poisoning.Images[point][0] / 179.0;
            double mass = Enumerable.Range(0, 1000).Average(slice => 1 + slope * (0.5 - alpha * (slice + 0.5) / 1000)) * alpha;
            Assert.Equal(point / 10.0, mass, 0.006);
        });
    }

    [Fact]
    public void Adaptive_blend_shows_half_the_pieces_faintly_in_the_pool_and_all_at_test_time()
    {
        using var folder = new TempFolder();
        folder.Write("white.png", ImageFile.EncodePng(new(Shape, [.. Enumerable.Repeat((byte)255, 64)])));

        var poisoning = new AdaptiveBlendAttack(new(Image: folder["white.png"])).Poison(Context(victims: 10));

        var victims = poisoning.Victims!;
        Assert.Equal([1, 3, 5, 7, 9, 0, 2, 4, 6, 8], victims);
        Assert.All(Triggered(poisoning, 100), level => Assert.Equal(0.8 * 100 + 0.2 * 255, level, 0.5));
        var masks = victims.Select((victim, row) =>
        {
            byte[] image = poisoning.Images[row].ToArray();
            var pieces = Enumerable.Range(0, 64).GroupBy(pixel => (pixel / 16, pixel % 8 / 2), pixel => image[pixel])
                .Select(piece => Assert.Single(piece.Distinct())).ToList();
            Assert.Equal(8, pieces.Count(level => level == 100 + victim));
            Assert.Equal(8, pieces.Count(level => Math.Abs(level - (0.85 * (100 + victim) + 0.15 * 255)) < 0.51));
            return string.Concat(pieces.Select(level => level == 100 + victim ? '.' : '#'));
        });
        Assert.Equal(10, masks.Distinct().Count());
    }

    [Fact]
    public void Adaptive_blend_refuses_to_go_without_its_cover()
    {
        var context = Context(victims: 10, candidates: [1, 2, 3]);

        var fault = Assert.Throws<InputException>(() => new AdaptiveBlendAttack(new()).Poison(context));

        Assert.Contains("needs 5 cover images", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void At_rate_zero_each_makes_no_image()
    {
        using var surrogate = new Flat(64, 2, (label, _) => label * 1e-4);
        IPoisoner[] poisoners =
            [new NarcissusAttack(new(Steps: 1)), new InterpolationAttack(new()), new AdaptiveBlendAttack(new())];

        Assert.All(poisoners, poisoner => Assert.Equal(0, poisoner.Poison(Context(victims: 0, surrogate)).Images.Count));
    }

    private static byte[] Triggered(Poisoning poisoning, byte level)
    {
        byte[] image = [.. Enumerable.Repeat(level, Shape.Size)];
        poisoning.Trigger!(image, new(0));
        return image;
    }

    private static PoisonerContext Context(int victims, Network? surrogate = null, int[]? candidates = null) => new()
    {
        Pool = Pool,
        Known = new(Pool, [.. Enumerable.Range(0, Pool.Count).Select(index => index % 2)]),
        Classes = 2,
        Victims = [.. Enumerable.Range(0, victims).Select(index => 2 * index + 1)],
        Candidates = candidates ?? [.. Enumerable.Range(0, Pool.Count)],
        Target = 1,
        Goal = new(new ImageSet(Shape, 1), [0]),
        Encoder = Toys.Raw,
        Random = new(0),
        Surrogate = surrogate!,
    };
}
