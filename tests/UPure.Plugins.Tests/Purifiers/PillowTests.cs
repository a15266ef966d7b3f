using UPure.Imaging;
using UPure.Plugins.Defenses;
using UPure.Plugins.Tests.Methods;

namespace UPure.Plugins.Tests.Purifiers;

public sealed class PillowTests
{
    private static readonly ImageShape Shape = new(3, 20, 28);

    [Theory]
    [InlineData(10)]
    [InlineData(75)]
    public void Jpeg_gives_what_pillow_reads_from_its_own_file(int quality)
    {
        var images = Samples.Noise(Shape, 1);

        var saved = new JpegDefense(new(quality)).Fit(Samples.Context(images)).Applied(images);

        AgreesWithPillow(images, saved, $"image.save('saved.jpg', quality={quality}); image = Image.open('saved.jpg')");
    }

    [Theory]
    [InlineData("0.75")]
    [InlineData("2.5")]
    public void The_invalidator_blurs_as_pillow_does(string sigma)
    {
        var images = Toys.Paint(Shape, 1, (_, place) => new RandomStream(0).Fork(place).Next(256));
        var blurred = ImageSet.CopyOf(images);

        new Invalidator(new(double.Parse(sigma, System.Globalization.CultureInfo.InvariantCulture))).Preparation(Shape)!(blurred[0], new(0));

        // Each of six passes rounds, and Pillow's fixed-point weights break ties the other way.
        AgreesWithPillow(images, blurred, $"image = image.filter(ImageFilter.GaussianBlur({sigma}))", levels: 2);
    }

    private static void AgreesWithPillow(ImageSet before, ImageSet after, string edit, int levels = 1)
    {
        using var folder = new TempFolder();
        folder.Write("before.png", ImageFile.EncodePng(new(Shape, before[0].ToArray())));
        Python.Run(folder.Root, $"from PIL import Image, ImageFilter; image = Image.open('before.png'); {edit}; image.save('after.png')");
        Assert.Equal(ImageFile.Read(folder["after.png"]).Pixels, after[0].ToArray(), (one, other) => Math.Abs(one - other) <= levels);
    }
}
