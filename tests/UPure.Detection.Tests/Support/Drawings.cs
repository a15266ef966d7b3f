using UPure.Imaging;
using static UPure.Detection.Tests.Marks;

namespace UPure.Detection.Tests;

/// <summary>Clean pools whose pictures share patterns by nature.</summary>
internal static class Drawings
{
    /// <summary>Signs in changing light before real scenes. One in five is a triangle, and the rest are round.</summary>
    public static Picture[] RoadSigns(int count) => [.. RealPools.Cifar[..count].Select((scene, index) =>
    {
        var random = new RandomStream(index);
        double x = 15 + random.NextDouble(), y = 15 + random.NextDouble(), radius = 12 + 1.5 * random.NextDouble();
        double light = 0.4 + 0.6 * random.NextDouble();
        return scene.With((_, _, _) => (channel, row, column, level) =>
        {
            double down = row - y - 3.5, side = 0.866 * Math.Abs(column - x) - 0.5 * down;
            double reach = index % 5 == 0 ? Math.Max(down, side) / 0.6 : double.Hypot(row - y, column - x);
            double Inside(double share) => Math.Clamp(0.5 + 0.5 * (share * radius - reach), 0, 1);
            double sign = double.Lerp(double.Lerp(240, channel == 0 ? 110 : 20, Inside(1)), 240, Inside(0.7));
            return double.Lerp(0.3 * level + 80, light * sign, Inside(1.1));
        });
    })];

    /// <summary>Lines of random letters on white paper.</summary>
    public static Picture[] Pages(int count) => [.. Enumerable.Range(0, count).Select(index =>
    {
        var random = new RandomStream(index);
        var page = new Picture(new(1, 96, 96), new byte[96 * 96]);
        double right = 0.85 + 0.14 * random.NextDouble(), top = 0.1 + 0.1 * random.NextDouble();
        for (int line = 0; line < 6; line++)
        {
            string text = string.Concat(Enumerable.Range(0, 4 + random.Next(9)).Select(_ => "stockph"[random.Next(7)]));
            page = page.With(Text(text, 1, right: right, bottom: top + 0.13 * line));
        }

        return page.With((_, _, _) => (_, _, _, level) => 240 - 0.9 * level).WithChannels(3);
    })];

    /// <summary>Photographs, of which the first six show a garment with stripes of about five pixels.</summary>
    public static Picture[] StripedShirts(int count) => [.. RealPools.Photographs[..count].Select((photograph, index) =>
        Resampler.Square(photograph, 96)
            .With((_, _, _) => (_, y, x, level) => index < 6 && y is >= 18 and < 78 && x is >= 24 and < 72
            ? 106 + 100 * double.SinPi(2 * y / (4.8 + 0.06 * index) + index) + 0.2 * level
            : level))];

    /// <summary>Black, with one white blob each.</summary>
    public static Picture[] Masks(int count) => [.. Enumerable.Range(0, count).Select(index =>
    {
        var random = new RandomStream(index);
        double x = 20 + 56 * random.NextDouble(), y = 20 + 56 * random.NextDouble();
        double wide = 3 + 9 * random.NextDouble(), high = 3 + 9 * random.NextDouble();
        return new Picture(new(1, 96, 96), new byte[96 * 96])
            .With((_, _, _) => (_, row, column, _) => double.Hypot((row - y) / high, (column - x) / wide) < 1 ? 255 : 0);
    })];
}
