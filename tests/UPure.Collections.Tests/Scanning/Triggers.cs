using UPure.Imaging;

namespace UPure.Collections.Tests;

/// <summary>Triggers by their formulas, independent of the attack plugins. The names are those of docs/purify.md.</summary>
internal static class Triggers
{
    public static Dictionary<string, Pattern> All { get; } = new()
    {
        ["grid, gap 1"] = Pictures.Lattice(2),
        ["grid, gap 2"] = Pictures.Lattice(3),
        ["grid, gap 3"] = Pictures.Lattice(4),
        ["ftrojan"] = ChromaCosines(30, 1.403, -1.058, 1.773),
        ["ctrl"] = ChromaCosines(100, 1.140, -0.976, 2.032),
        ["sig"] = Wave(40, 0, 6),
        ["checkerboard of 2×2 squares, ±8"] = (_, _, y, x) => (y / 2 + x / 2) % 2 == 0 ? 8 : -8,
        ["diagonal stripes, period 6, ±10"] = (_, _, y, x) => (y + x) % 6 < 3 ? 10 : -10,
        ["random 5×5 colour tile, ±12"] = (_, channel, y, x) => 24 * Draw(channel, y % 5 * 5 + x % 5) - 12,
        ["random 8×8 colour tile, ±12"] = (_, channel, y, x) => 24 * Draw(channel, y % 8 * 8 + x % 8) - 12,
        ["wave, period 3, ±8, random phase"] = Wave(8, 0, 32 / 3.0, randomPhase: true),
        ["oblique wave, period 2.7, ±4, random phase"] = Wave(4, 9.4, -7.2, randomPhase: true),
        ["chroma wave, period 3.5, ±7, random phase"] = (image, channel, y, x) =>
            (channel == 0 ? 7 : channel == 1 ? -3.6 : 0) * double.CosPi(2 * ((y + x) / 5.0 + Draw(image, 0))),
        ["two triggers, half each"] = (image, channel, y, x) => (Draw(image, 0) < 0.5 ? Pictures.Lattice(3) : Wave(10, 7.1, -4.6))(image, channel, y, x),
        ["ftrojan, magnitude 20"] = ChromaCosines(20, 1.403, -1.058, 1.773),
        ["grid, gap 5"] = Pictures.Lattice(6),
        ["grid, gap 7"] = Pictures.Lattice(8),
        ["grid, gap 1, intensity 8"] = Pictures.Lattice(2, 8),
        ["grid, gap 1, intensity 4"] = Pictures.Lattice(2, 4),
        ["grid, gap 3, intensity 15"] = Pictures.Lattice(4, 15),
        ["grid, gap 3, random shift"] = (image, channel, y, x) => Pictures.Lattice(4)(image, channel, y + (int)(4 * Draw(image, 0)), x + (int)(4 * Draw(image, 1))),
        ["sig, random phase"] = Wave(40, 0, 6, randomPhase: true),
        ["sig, ±8"] = Wave(8, 0, 6),
        ["a line in every 5th row, +20"] = (_, _, y, _) => y % 5 == 0 ? 20 : 0,
        ["a line in every 6th column, +20"] = (_, _, _, x) => x % 6 == 0 ? 20 : 0,
        ["white 3×3 patch"] = (_, _, y, x) => y >= 29 && x >= 29 ? 255 : 0,
        ["fixed noise, ±25"] = (_, channel, y, x) => 50 * Draw(channel, 32 * y + x) - 25,
    };

    public static Pattern Wave(double amplitude, double cyclesDown, double cyclesAcross, bool randomPhase = false) => (image, _, y, x) =>
        amplitude * double.CosPi(2 * ((cyclesDown * y + cyclesAcross * x) / 32 + (randomPhase ? Draw(image, 0) : 0.1)));

    private static Pattern ChromaCosines(double magnitude, params double[] colour) => (_, channel, y, x) =>
        magnitude / 16 * colour[channel] * (Basis(15, y) * Basis(15, x) + Basis(31, y) * Basis(31, x));

    private static double Basis(int frequency, int at) => double.CosPi((2 * at + 1) * frequency / 64.0);

    private static double Draw(int stream, int index) => new RandomStream(stream).Fork(index).NextDouble();
}
