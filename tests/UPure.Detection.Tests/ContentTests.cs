using UPure.Imaging;
using static UPure.Detection.Tests.Marks;

namespace UPure.Detection.Tests;

public sealed class ContentTests
{
    [Theory]
    [InlineData("road signs")]
    [InlineData("pages")]
    [InlineData("striped shirts")]
    [InlineData("masks")]
    public void A_pattern_that_is_the_picture_is_not_flagged_and_hides_neither_a_sticker_nor_a_grid(string name)
    {
        var pool = name switch
        {
            "road signs" => Drawings.RoadSigns(1000),
            "pages" => Drawings.Pages(200),
            "striped shirts" => Drawings.StripedShirts(200),
            _ => Drawings.Masks(200),
        };

        // Among the signs, these are all triangles.
        int[] stickers = [.. Enumerable.Range(2, 10).Select(at => 10 * at)], grids = [.. stickers.Select(index => index + 5)];
        using var poisoned = pool.With(RandomPatch(6, inset: 1), stickers).With(Lattice(2, 12), grids).Scanner();

        Assert.Empty(pool.Scan().Findings);
        var flagged = poisoned.ScanUntilClean().Flagged;
        Assert.InRange(flagged.Intersect([.. stickers, .. grids]).Count(), 18, 20);
        Assert.InRange(flagged.Except([.. stickers, .. grids]).Count(), 0, pool.Length / 100);
    }

    [Fact]
    public void What_the_trusted_images_share_too_is_honest_and_what_they_lack_is_not()
    {
        var logo = RandomPatch(5, seed: 21);
        var pool = RealPools.Cifar[..1100].With(logo, [.. Enumerable.Range(0, 110).Select(at => 10 * at)]);

        // Half of the poisoned images have the logo as well.
        int[] poisoned = [.. Enumerable.Range(0, 20).Select(at => 5 * at)];
        using var trusted = new TrustedImages(null);
        Workers.For(100, index => trusted.Add(index, pool[1000 + index]));
        using var scanner = new Scanner(1000) { Trusted = trusted };
        var delivery = pool[..1000].With(Noise(4), poisoned);
        Workers.For(1000, index => scanner.Add(index, delivery[index]));

        var scan = scanner.ScanUntilClean();

        TriggerTests.AssertFound(poisoned, scan.Flagged);
        Assert.InRange(scan.Benign.First(finding => finding.Kind == FindingKind.Trusted).Images.Count, 90, 100);
        Assert.Equal(100, pool[..1000].Scan().Flagged.Count);
    }
}
