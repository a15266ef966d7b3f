using UPure.Imaging;
using static UPure.Detection.Tests.Marks;

namespace UPure.Detection.Tests;

public sealed class HonestPoolTests
{
    [Theory]
    [InlineData("photographs")]
    [InlineData("CIFAR-10")]
    [InlineData("CIFAR-10 as JPEG")]
    [InlineData("CIFAR-10 as poor JPEG")]
    [InlineData("CIFAR-10 enlarged")]
    [InlineData("Fashion-MNIST")]
    public void A_clean_pool_raises_no_alarm(string name)
    {
        var pool = name switch
        {
            "photographs" => RealPools.Photographs,
            "CIFAR-10" => RealPools.Cifar,
            "CIFAR-10 as JPEG" => RealPools.CifarJpeg(4000),
            "CIFAR-10 as poor JPEG" => RealPools.Cifar.Jpeg(30),
            "CIFAR-10 enlarged" => [.. RealPools.Cifar[..400].Select((picture, index) => picture.Jpeg(92, 90 + index * 37 % 111))],
            _ => RealPools.Fashion(4000),
        };

        Assert.Empty(pool.Scan().Findings);
    }

    [Theory]
    [InlineData("opaque text", FindingKind.Watermark)]
    [InlineData("translucent text", FindingKind.Watermark)]
    [InlineData("black bars", FindingKind.Border)]
    [InlineData("a round frame", FindingKind.Border)]
    [InlineData("a white frame", FindingKind.Border)]
    public void What_honest_images_share_is_named_and_hides_no_trigger(string name, FindingKind kind)
    {
        var mark = name switch
        {
            "opaque text" => Text("stock", 1),
            "translucent text" => Text("stock", 0.5),
            "black bars" => Frame(0.2, 0, 0),
            "a round frame" => (_, _, _) => (_, y, x, level) => double.Hypot(y - 15.5, x - 15.5) > 15 ? 255 : level,
            _ => Frame(0.06, 0.06, 255),
        };
        var pool = RealPools.Cifar[..1500];
        int[] marked = pool.Some(300), poisoned = pool.Some(20, seed: 1);

        var scan = pool.With(mark, marked).With(Noise(3), poisoned).Scan();

        TriggerTests.AssertFound(poisoned, scan.Flagged);
        Assert.InRange(scan.Benign.First(finding => finding.Kind == kind).Images.Intersect(marked).Count(), 270, 300);
    }

    [Fact]
    public void Copies_of_a_striped_picture_are_duplicates_and_no_pattern()
    {
        var striped = RealPools.Cifar[5].With(Lattice(3));
        Picture[] pool = [.. RealPools.Cifar[10..1000], .. Enumerable.Range(70, 30).Select(quality => striped.Jpeg(quality))];

        var scan = pool.Scan();

        Assert.Empty(scan.Findings);
        Assert.Equal(Enumerable.Range(990, 30), Assert.Single(scan.Benign).Images.Order());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Poisoned_copies_are_flagged_and_their_clean_originals_are_not(bool periodic)
    {
        int[] copies = [.. Enumerable.Range(1000, 20)];
        Picture[] pool = [.. RealPools.Cifar[..1000], .. RealPools.Cifar[..20]];

        Assert.Equal(copies, pool.With(periodic ? Lattice(2, 8) : Noise(3), copies).Scan().Flagged);
    }

    [Fact]
    public void Blank_tiny_and_thin_images_are_taken_in_their_stride()
    {
        var random = new RandomStream(0);
        ImageShape[] shapes =
            [new(1, 1, 1), new(3, 11, 40), new(3, 12, 12), new(1, 13, 2000), new(3, 5000, 14), new(3, 300, 300), new(1, 65, 63)];
        Picture[] pool =
        [
            .. from shape in shapes
               from copy in Enumerable.Range(0, 14)
               select new Picture(shape,
                   [.. Enumerable.Range(0, shape.Size).Select(_ => (byte)(copy < 7 ? 255 * (copy % 2) : random.Next(256)))]),
        ];

        var scan = pool.Scan();

        Assert.Equal(5 * 14, scan.Measured);
        Assert.Empty(scan.Findings);
        Assert.All(scan.Scores, score => Assert.True(double.IsFinite(score)));
        Assert.Equal(0, pool[..28].Scan().Measured);
    }
}
