using UPure.Imaging;
using static UPure.Detection.Tests.Marks;

namespace UPure.Detection.Tests;

public sealed class TriggerTests
{
    private static readonly Dictionary<string, (Mark Mark, int? Quality, string Detector)> Small = new()
    {
        ["noise of ±3"] = (Noise(3), null, "shared"),
        ["grey noise of ±3"] = (Noise(3, grey: true), null, "shared"),
        ["noise blended at 0.05"] = (BlendedNoise(0.05), null, "shared"),
        ["noise blended at 0.1, JPEG"] = (BlendedNoise(0.1), 90, "shared"),
        ["a random patch"] = (RandomPatch(4), null, "patch"),
        ["a moving patch"] = (RandomPatch(4, moving: true), null, "patch"),
        ["a moving patch, JPEG"] = (RandomPatch(4, moving: true), 90, "patch"),
        ["a white corner"] = (White(3), null, "patch"),
        ["a checker"] = (Checker(3), null, "patch"),
        ["a grid"] = (Lattice(), null, "periodic"),
        ["a smooth cast of colour"] = (Smooth(), null, "shared"),
        ["a patch that wraps"] = (Wrapped(3), null, "patch"),
        ["a patch at a third of its opacity"] =
            (Patch(6, 6, (c, y, x) => 255 * Uniform(5, c, y, x), alpha: 0.33), null, "shared"),
    };

    public static TheoryData<string> Names => [.. Small.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_trigger_in_twenty_small_images_is_found(string name)
    {
        var (mark, quality, detector) = Small[name];
        int[] poisoned = RealPools.CifarClass(7, 20);

        var scan = RealPools.Cifar[..2000].With(mark, poisoned, quality).Scan();

        AssertFound(poisoned, scan.Flagged);
        Assert.Equal((detector, 32, true), (scan.Findings[0].Detector, scan.Findings[0].Size, scan.Findings[0].AtOwnSize));
        Assert.Equal(scan.Flagged, Enumerable.Range(0, 2000).Where(image => scan.Scores[image] >= scan.Threshold));
        Assert.Equal(scan.Flagged, Enumerable.Range(0, 2000).Where(image => scan.SuspicionOf(image) >= 0.5));

        // Saved, it is found in single images that the scan never saw, and so is its stamp.
        var known = PatternFile.Parse(PatternFile.Format(scan.Findings, "1.0"), "saved.json");
        Picture[] delivery = RealPools.Cifar[2000..2300];
        int Matches(IEnumerable<Picture> images) => images.Count(image => Finding.MarginsIn(image, known).Max() >= 1);
        Assert.InRange(Matches(delivery[..20].With(mark, [.. Enumerable.Range(0, 20)], quality)), 17, 20);
        Assert.InRange(Matches(delivery[..20].Select((image, at) => known[0].Stamp.Apply(image, new(at)))), 16, 20);
        Assert.Equal(0, Matches(delivery));
    }

    [Theory]
    [InlineData(32)]
    [InlineData(96)]
    [InlineData(224)]
    public void A_lattice_is_found_in_photographs_at_the_size_that_it_was_made_for(int size)
    {
        var pool = RealPools.Photographs[..200];
        int[] poisoned = pool.Some(20);

        var scan = pool.With(Lattice().For(size), poisoned, quality: 90).Scan();

        AssertFound(poisoned, scan.Flagged);
        Assert.Equal(("periodic", size, false), (scan.Findings[0].Detector, scan.Findings[0].Size, scan.Findings[0].AtOwnSize));
    }

    [Fact]
    public void The_patch_that_is_shown_is_the_one_that_was_pasted()
    {
        var patch = RandomPatch(6, moving: true);

        var finding = Assert.Single(RealPools.Cifar[..500].With(patch, [.. Enumerable.Range(0, 20)]).Scan().Findings);

        Assert.Equal(new Picture(new(3, 6, 6), new byte[108]).With(patch).Pixels, finding.Picture.Pixels);
        Assert.Equal("a patch of 6×6 pixels that moves from image to image", finding.Description);
    }

    [Fact]
    public void Scanning_until_clean_takes_out_several_triggers_and_nothing_else()
    {
        int[][] groups = [.. Enumerable.Range(0, 60).Chunk(20)];
        var pool = RealPools.Cifar[..1000].With(Lattice(), groups[0]).With(Noise(4), groups[1])
            .With(BinaryPatch(5, true), groups[2]);
        using var scanner = pool.Scanner();

        var scan = scanner.ScanUntilClean();

        Assert.Equal(Enumerable.Range(0, 60), scan.Flagged);
        Assert.True(scan.IsRestClean);
    }

    [Fact]
    public void The_result_does_not_depend_on_the_threads()
    {
        var pool = RealPools.Cifar[..600].With(Noise(3), [.. Enumerable.Range(0, 20)])
            .With(RandomPatch(4), [.. Enumerable.Range(30, 20)]);
        Workers.Threads = 1;
        var alone = pool.Scan();
        Workers.Threads = 3;

        Assert.Equal(alone.Scores, pool.Scan().Scores, (one, other) => Math.Abs(one - other) < 1e-3);
    }

    internal static void AssertFound(int[] poisoned, IReadOnlyList<int> flagged)
    {
        Assert.InRange(flagged.Intersect(poisoned).Count(), 0.9 * poisoned.Length, poisoned.Length);
        Assert.InRange(flagged.Except(poisoned).Count(), 0, 3);
    }
}
