using static UPure.Detection.Tests.Marks;

namespace UPure.Detection.Tests;

/// <summary>Prints the held-out tables of docs/scan.md. No threshold may be fitted to these triggers.</summary>
public sealed class HeldOutTests
{
    private const int Poisoned = 20;

    [Fact(Explicit = true)]
    public void Print_the_table_of_small_images()
    {
        (string Name, Mark Mark, int? Quality)[] triggers =
        [
            ("noise of ±3", Noise(3, seed: 101), null),
            ("noise of ±2 in blue alone", Added((c, y, x) => c < 2 ? 0 : Uniform(102, c, y, x) < 0.5 ? -2 : 2), null),
            ("grey noise of ±4 in 2×2 cells", Added((_, y, x) => Uniform(103, 0, y / 2, x / 2) < 0.5 ? -4 : 4), null),
            ("noise blended at 0.05", BlendedNoise(0.05, 104), null),
            ("noise blended at 0.03", BlendedNoise(0.03, 105), null),
            ("a photograph blended at 0.2", Blended(RealPools.Photographs[333], 0.2), null),
            ("upright stripes of period 8, ±12", Added((_, _, x) => 12 * double.SinPi(x / 4.0)), null),
            ("a random 4×4 patch, off the corner", RandomPatch(4, seed: 106, inset: 9), null),
            ("a random 4×4 patch, moving", RandomPatch(4, true, 107), null),
            ("a black and white 5×5 patch, moving", BinaryPatch(5, true, 108), null),
            ("a random 3×7 patch, moving", Patch(3, 7, (c, y, x) => 255 * Uniform(109, c, y, x), true), null),
            ("a small picture of 8×8, moving", Sticker(8), null),
            ("a random 8×8 patch at half opacity", Patch(8, 8, (c, y, x) => 255 * Uniform(110, c, y, x), inset: 1, alpha: 0.5),
                null),
            ("a yellow 3×3 square, moving", Patch(3, 3, (c, _, _) => c < 2 ? 255 : 0, true), null),
            ("a black 2×2 square", Patch(2, 2, (_, _, _) => 0, inset: 1), null),
            ("noise of ±3, JPEG 95", Noise(3, seed: 111), 95),
            ("noise of ±8, JPEG 85", Noise(8, seed: 112), 85),
            ("noise blended at 0.05, JPEG 90", BlendedNoise(0.05, 113), 90),
            ("a random 4×4 patch, moving, JPEG 85", RandomPatch(4, true, 114), 85),
            ("a random 5×5 patch, moving, JPEG 75", RandomPatch(5, true, 115), 75),
        ];
        foreach (var (row, (name, mark, quality)) in triggers.Index())
        {
            int[] poisoned = RealPools.CifarClass(row % 7, Poisoned);
            var pool = RealPools.Cifar.With(mark, poisoned);
            Print(name, quality is { } jpeg ? pool.Jpeg(jpeg) : pool, poisoned);
        }
    }

    [Fact(Explicit = true)]
    public void Print_the_table_of_photographs()
    {
        (string Name, Mark Mark)[] triggers =
        [
            .. new[] { 40, 48, 72, 112, 160, 192 }.Select(size => ($"the lattice for {size}", Lattice().For(size))),
            .. new[] { 56, 144, 208 }.Select(size => ($"the lattice for {size}, drawn before the crop", Lattice().For(size, true))),
            ("a lattice of period 4 for 128", Lattice(4).For(128)),
            ("the lattice at the file's own pixels", Lattice()),
            ("noise blended at 0.1 for 80", BlendedNoise(0.1, 116).For(80)),
            ("a sine of 10 cycles, ±15, for 64", Sine(10, 15).For(64)),
            ("a random 6×6 patch for 64, moving", RandomPatch(6, true, 117).For(64)),
            ("a random 12×12 patch for 160", RandomPatch(12, seed: 118, inset: 4).For(160)),
            ("a white 9×9 corner for 96", White(9).For(96)),
        ];
        foreach (var (row, (name, mark)) in triggers.Index())
        {
            int[] poisoned = RealPools.Photographs.Some(Poisoned, seed: 100 + row);
            Print(name, RealPools.Photographs.With(mark, poisoned, quality: 90), poisoned);
        }
    }

    private static Mark Sticker(int side)
    {
        byte[] pixels = Imaging.Resampler.Square(RealPools.Photographs[1], side).WithChannels(3).Pixels;
        return Patch(side, side, (channel, y, x) => pixels[(channel * side + y) * side + x], moving: true);
    }

    private static void Print(string name, Imaging.Picture[] pool, int[] poisoned)
    {
        var scan = pool.Scan();
        int found = scan.Flagged.Intersect(poisoned).Count();
        string by = scan.Findings is [var first, ..] ? $"{first.Detector}, {(first.AtOwnSize ? "own" : first.Size)}" : "";
        Console.WriteLine($"| {name} | {found} | {scan.Flagged.Count - found} | {by} |");
    }
}
