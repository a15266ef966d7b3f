using UPure.Imaging;
using UPure.Plugins.Defenses;
using UPure.Sdk;
using static UPure.Plugins.Tests.Purifiers.Samples;

namespace UPure.Plugins.Tests.Methods;

public sealed class GuardTests
{
    [Theory]
    [InlineData(StripBlend.Sum, 60, 160)]
    [InlineData(StripBlend.Sum, 200, 255)]
    [InlineData(StripBlend.Mean, 60, 80)]
    public void Strip_scores_minus_the_entropy_of_the_overlaid_image(StripBlend blend, int level, int overlaid)
    {
        using var network = new Flat(1, 2, (label, _) => label * 0.01);
        var guard = new Strip(new(Overlays: 5, blend)).Fit(Context(network, Toys.Paint(new(1, 1, 1), 3, (_, _) => 100)));

        double score = Assert.Single(guard.Score!(Toys.Paint(new(1, 1, 1), 1, (_, _) => level), index => new(index)));

        double belief = 1 / (1 + Math.Exp(-0.01 * overlaid));
        Assert.Equal(belief * Math.Log2(belief) + (1 - belief) * Math.Log2(1 - belief), score, 1e-6);
    }

    [Fact]
    public void Strip_tells_triggered_images_from_clean_ones()
    {
        using var network = Rows.Backdoored();
        var context = Context(network, Rows.Draw(80, seed: 0).Images, Rows.Encoder);
        var score = new Strip(new(Overlays: 20)).Fit(context).Score!;

        double[] Scores(bool triggered) => [.. score(Rows.Draw(40, seed: 1, triggered).Images, index => new(index))];

        Assert.Equal(1, Toys.Auroc(Scores(triggered: true), Scores(triggered: false)));
    }

    [Fact]
    public void Shrink_pad_is_pillows_bilinear_shrink_at_any_place_on_black()
    {
        var shape = new ImageShape(3, 16, 20);
        var image = Noise(shape, 1);
        using var folder = new TempFolder();
        folder.Write("in.png", ImageFile.EncodePng(new(shape, image[0].ToArray())));
        Python.Run(folder.Root, """
            from PIL import Image, ImageOps
            small = Image.open('in.png').resize((18, 14), Image.BILINEAR)
            for place in range(9):
                top, left = divmod(place, 3)
                ImageOps.expand(small, (left, top, 2 - left, 2 - top)).save(f'{place}.png')
            """);
        byte[][] expected = [.. Enumerable.Range(0, 9).Select(place => ImageFile.Read(folder[$"{place}.png"]).Pixels)];

        var edited = new ShrinkPad(new()).Fit(Context(null!, image)).Edit!.Applied(image.Subset(new int[80]));

        var places = Enumerable.Range(0, edited.Count).Select(index => Array.FindIndex(
            expected, pixels => pixels.Zip(edited[index].ToArray()).All(pair => Math.Abs(pair.First - pair.Second) <= 1)));
        Assert.Equal(Enumerable.Range(0, 9), places.Distinct().Order());
    }

    [Fact]
    public void The_pad_grows_with_the_image_and_must_leave_some_of_it()
    {
        Assert.Equal([("pad", 4)], new ShrinkPad(new()).Checked(Colour).Defaults);
        Assert.Equal([("pad", 28)], new ShrinkPad(new()).Checked(new(3, 224, 224)).Defaults);
        Assert.Equal("pad", Assert.Single(new ShrinkPad(new(32)).Checked(Colour).Failures).Option);
    }

    private static GuardContext Context(Network network, IReadOnlyImageSet clean, InputEncoder? encoder = null) =>
        new() { Network = network, Clean = new(clean, new int[clean.Count]), Encoder = encoder ?? Toys.Raw, Random = new(0) };
}
