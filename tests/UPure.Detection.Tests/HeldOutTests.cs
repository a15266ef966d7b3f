using static UPure.Detection.Tests.Marks;

namespace UPure.Detection.Tests;

/// <summary>The tables of docs/scan.md. No threshold may be fitted to these triggers.</summary>
public sealed class HeldOutTests
{
    private const int Poisoned = 20;

    // Vector widths differ between processors, and an image on a threshold may fall either way.
    private const int Slack = 1;

    private static readonly (string Name, Func<Mark> Mark, int? Quality, int Found, int Clean)[] Small =
    [
        ("noise of ±3", () => Noise(3, seed: 101), null, 20, 0),
        ("noise of ±2 in blue", () => Added((c, y, x) => c < 2 ? 0 : Uniform(102, c, y, x) < 0.5 ? -2 : 2), null, 20, 0),
        ("grey cells of ±4", () => Added((_, y, x) => Uniform(103, 0, y / 2, x / 2) < 0.5 ? -4 : 4), null, 19, 1),
        ("noise blended at 0.03", () => BlendedNoise(0.03, 105), null, 20, 0),
        ("a photograph blended at 0.2", () => Blended(RealPools.Photographs[333], 0.2), null, 18, 1),
        ("a smooth cast of colour", () => Smooth(0.37), null, 20, 0),
        ("stripes of ±12", () => Added((_, _, x) => 12 * double.SinPi(x / 4.0)), null, 0, 0),
        ("a random 4×4 patch", () => RandomPatch(4, true, 107), null, 20, 0),
        ("a black and white 5×5 patch", () => BinaryPatch(5, true, 108), null, 20, 0),
        ("a small picture", () => Sticker(8), null, 20, 0),
        ("a patch at half opacity", () => Patch(8, 8, (c, y, x) => 255 * Uniform(110, c, y, x), true, alpha: 0.5), null, 20, 0),
        ("a patch that wraps", () => Wrapped(4, 119), null, 20, 0),
        ("a yellow 3×3 square", () => Patch(3, 3, (c, _, _) => c < 2 ? 255 : 0, true), null, 20, 0),
        ("a black 2×2 square", () => Patch(2, 2, (_, _, _) => 0, inset: 1), null, 0, 0),
        ("noise of ±3, JPEG 95", () => Noise(3, seed: 111), 95, 19, 0),
        ("noise of ±8, JPEG 85", () => Noise(8, seed: 112), 85, 20, 0),
        ("a random 5×5 patch, JPEG 75", () => RandomPatch(5, true, 115), 75, 20, 0),
    ];

    private static readonly (string Name, Mark Mark, int Found, int Clean)[] Large =
    [
        ("the grid for 40", Lattice().For(40), 20, 0),
        ("the grid for 112", Lattice().For(112), 20, 0),
        ("the grid for 208, before the crop", Lattice().For(208, true), 19, 0),
        ("the grid at the file's own pixels", Lattice(), 20, 0),
        ("noise blended at 0.1 for 80", BlendedNoise(0.1, 116).For(80), 20, 0),
        ("a sine for 64", Sine(10, 15).For(64), 20, 0),
        ("a moving 6×6 patch for 64", RandomPatch(6, true, 117).For(64), 18, 0),
        ("a 12×12 patch for 160", RandomPatch(12, seed: 118, inset: 4).For(160), 16, 0),
        ("a white 9×9 corner for 96", White(9).For(96), 17, 0),
    ];

    public static TheoryData<string> SmallNames => [.. Small.Select(row => row.Name)];

    public static TheoryData<string> LargeNames => [.. Large.Select(row => row.Name)];

    [Theory]
    [MemberData(nameof(SmallNames))]
    public void The_table_of_small_images_holds(string name)
    {
        var (index, row) = Small.Index().Single(row => row.Item.Name == name);
        int[] poisoned = RealPools.CifarClass(index % 7, Poisoned);
        var pool = RealPools.Cifar[..2000].With(row.Mark(), poisoned);

        Check((row.Quality is { } jpeg ? pool.Jpeg(jpeg) : pool).Scan(), poisoned, row.Found, row.Clean);
    }

    [Theory]
    [MemberData(nameof(LargeNames))]
    public void The_table_of_photographs_holds(string name)
    {
        var (index, row) = Large.Index().Single(row => row.Item.Name == name);
        var pool = RealPools.Photographs[400..];
        int[] poisoned = pool.Some(Poisoned, seed: 100 + index);

        Check(pool.With(row.Mark, poisoned, quality: 90).Scan(), poisoned, row.Found, row.Clean);
    }

    private static Mark Sticker(int side)
    {
        byte[] pixels = Imaging.Resampler.Square(RealPools.Photographs[1], side).WithChannels(3).Pixels;
        return Patch(side, side, (channel, y, x) => pixels[(channel * side + y) * side + x], moving: true);
    }

    private static void Check(PoolScan scan, int[] poisoned, int found, int clean)
    {
        int hits = scan.Flagged.Intersect(poisoned).Count(), falsePositives = scan.Flagged.Count - hits;
        TestContext.Current.TestOutputHelper?.WriteLine($"Found {hits}, and flagged {falsePositives} clean images.");
        Assert.InRange(hits, found - Slack, found + Slack);
        Assert.InRange(falsePositives, 0, clean + Slack);
    }
}
