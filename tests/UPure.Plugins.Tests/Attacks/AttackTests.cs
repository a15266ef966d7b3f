using TorchSharp;
using UPure.Imaging;
using UPure.Plugins.Attacks;
using UPure.Sdk;
using static UPure.Plugins.Tests.Purifiers.Samples;

namespace UPure.Plugins.Tests.Attacks;

public sealed class AttackTests
{
    // What rounding a faint pattern to bytes does to its coefficients.
    private const double RoundingError = 3;

    [Fact]
    public void The_default_grid_makes_the_reference_images() =>
        MatchesReference("grid-30", picture => Triggered(new GridAttack(new()), picture.Shape, picture.Pixels));

    [Theory]
    [InlineData(GridPattern.Dots, 1, 2, "#..#. ..... ..... #..#.")]
    [InlineData(GridPattern.Dots, 2, 1, "##.## ##.## ..... ##.##")]
    [InlineData(GridPattern.Lines, 1, 2, "##### #..#. #..#. #####")]
    [InlineData(GridPattern.Checker, 1, 1, "#.#.# .#.#. #.#.# .#.#.")]
    public void The_grid_marks_its_pattern_and_clips(GridPattern pattern, int width, int gap, string drawing) => Assert.Equal(
        drawing.Replace(" ", "").Select(mark => (byte)(mark == '#' ? 255 : 240)),
        Triggered(new GridAttack(new(30, width, gap, pattern)), new(1, 4, 5), [.. Enumerable.Repeat((byte)240, 20)]));

    [Theory]
    [InlineData(Overflow.Clip, new byte[] { 30, 9, 255, 250, 255, 7, 255 })]
    [InlineData(Overflow.Wrap, new byte[] { 30, 9, 255, 250, 0, 7, 29 })]
    public void The_grid_clips_or_wraps_as_a_sum_of_bytes_does(Overflow overflow, byte[] expected) => Assert.Equal(
        expected, Triggered(new GridAttack(new(Overflow: overflow)), new(1, 1, 7), [0, 9, 225, 250, 226, 7, 255]));

    [Theory]
    [InlineData(PatchPattern.White, 255)]
    [InlineData(PatchPattern.Checker, 1)]
    public void BadNets_overwrites_rows_and_columns_29_to_31(PatchPattern pattern, int odd)
    {
        byte[] image = Noise(Colour, 1)[0].ToArray();
        Assert.Equal(
            image.Select((level, at) => (byte)(at / 32 % 32 < 29 || at % 32 < 29 ? level : (at / 32 + at) % 2 == 0 ? 255 : odd)),
            Triggered(new BadNetsAttack(new(Pattern: pattern)), Colour, image));
    }

    [Fact]
    public void The_patch_grows_with_the_image_and_must_fit_it()
    {
        Assert.Equal([("size", 9)], new BadNetsAttack(new()).Checked(new(3, 96, 96)).Defaults);
        Assert.Equal("size", Assert.Single(new BadNetsAttack(new(33)).Checked(Colour).Failures).Option);
    }

    [Fact]
    public void Sig_adds_a_sine_along_each_row() => Assert.Equal<byte[]>(
        [100, 128, 140, 128, 100, 72, 60, 72, 0, 28, 40, 28, 0, 0, 0, 0],
        Triggered(new SigAttack(new(Frequency: 1)), new(1, 2, 8), [.. Enumerable.Repeat((byte)100, 8), .. new byte[8]]));

    [Fact]
    public void Blended_mixes_in_the_given_picture_at_any_size()
    {
        using var folder = new TempFolder();
        string key = folder.Write("key.png", ImageFile.EncodePng(new(new(1, 50, 70), [.. Enumerable.Repeat((byte)200, 3500)])));
        byte[] image = Noise(Colour, 1)[0].ToArray();
        byte[] result = Triggered(new BlendedAttack(new(Image: key)), Colour, image);
        Assert.Equal(image.Select(level => (byte)Math.Round(0.8 * level + 40)), result);
    }

    [Fact]
    public void Blended_noise_is_the_same_for_every_image_of_a_seed()
    {
        var attack = new BlendedAttack(new(Alpha: 1));
        byte[] key = Triggered(attack, Colour, new byte[Colour.Size]);
        Assert.Equal(127.5, key.Average(level => level), 5.0);
        Assert.Equal(key, Triggered(attack, Colour, Noise(Colour, 1)[0].ToArray()));
        Assert.NotEqual(key, Triggered(attack, Colour, new byte[Colour.Size], seed: 1));
    }

    [Theory]
    [InlineData("ftrojan", 30, new[] { 0.5, -0.4187, -0.0813 }, new[] { -0.1687, -0.3313, 0.5 })]
    [InlineData("ctrl", 100, new[] { -0.147, -0.289, 0.436 }, new[] { 0.615, -0.515, -0.100 })]
    public void Invisible_triggers_raise_two_chroma_coefficients_and_leave_luma(
        string name, double magnitude, double[] first, double[] second)
    {
        byte[] image = Noise(Colour, 1)[0].ToArray();
        byte[] result = Triggered(name == "ctrl" ? new CtrlAttack(new()) : new FTrojanAttack(new()), Colour, image);
        foreach (var (weights, raised) in new[] { (first, magnitude), (second, magnitude), ([0.299, 0.587, 0.114], 0) })
        {
            foreach (var (u, v) in new[] { (15, 15), (31, 31), (15, 31), (16, 16), (0, 0) })
            {
                double change = Coefficient(Colour, at =>
                    weights.Select((weight, c) => weight * (result[c * 1024 + at] - image[c * 1024 + at])).Sum(), u, v);
                Assert.Equal((u, v) is (15, 15) or (31, 31) ? raised : 0, change, RoundingError);
            }
        }
    }

    [Fact]
    public void FTrojan_repeats_in_each_block_and_marks_small_grey_images_too()
    {
        ImageShape wide = new(3, 32, 64), small = new(1, 28, 28);
        byte[] tiled = Triggered(new FTrojanAttack(new()), wide, [.. Enumerable.Repeat((byte)128, wide.Size)]);
        Assert.Contains(tiled, level => level != 128);
        Assert.All(tiled.Chunk(64), row => Assert.Equal(row[..32], row[32..]));

        byte[] grey = Triggered(new FTrojanAttack(new()), small, [.. Enumerable.Repeat((byte)128, small.Size)]);
        Assert.All(
            [13, 27], frequency => Assert.Equal(30, Coefficient(small, at => grey[at], frequency, frequency), RoundingError));
    }

    [Theory]
    [InlineData(0.5, 4)]
    [InlineData(6, 7)]
    public void WaNet_warps_as_PyTorch_does(double strength, int points)
    {
        using var scope = torch.NewDisposeScope();
        byte[] image = Noise(Colour, 1)[0].ToArray();
        var random = new RandomStream(0);
        var field = torch.tensor(Enumerable.Range(0, 2 * points * points).Select(_ => random.NextDouble(-1, 1)).ToArray())
            .reshape(1, 2, points, points);
        var flow = torch.nn.functional.interpolate(
            field / field.abs().mean(), [32, 32], mode: torch.InterpolationMode.Bicubic, align_corners: true);
        var line = torch.linspace(-1, 1, 32, torch.float64);
        var identity = torch.stack([line.expand(32, 32), line.unsqueeze(1).expand(32, 32)], 2);
        var grid = (identity + strength * flow.permute(0, 2, 3, 1) / 32).clamp(-1, 1);
        var warped = torch.nn.functional.grid_sample(
            torch.tensor(image).reshape(1, 3, 32, 32).to(torch.float64), grid, align_corners: true);

        byte[] result = Triggered(new WaNetAttack(new(strength, points)), Colour, image);
        Assert.Equal(warped.data<double>().ToArray(), result.Select(level => (double)level), (exact, rounded) =>
            Math.Abs(exact - rounded) <= 0.501);
    }

    private static byte[] Triggered(IAttack attack, ImageShape shape, byte[] image, int seed = 0)
    {
        byte[] copy = [.. image];
        attack.CreateTrigger(shape, new(seed))(copy, new(99));
        return copy;
    }
}
