using UPure.Imaging;

namespace UPure.Plugins.Defenses;

/// <summary>The five random edits that stand in for triggers when the frequency detector learns. None is periodic.</summary>
internal sealed class Tampering(IReadOnlyImageSet donors)
{
    private readonly ImageShape shape = donors.Shape;

    private delegate double Change(byte level, int index);

    public void Apply(Span<byte> image, RandomStream random)
    {
        var change = random.Next(5) switch
        {
            0 => Block(random, () => 255),
            1 => Block(random, () => random.Next(256)),
            2 => Noise(random),
            3 => Shadow(random),
            _ => Overlay(random.Next(donors.Count)),
        };
        for (int index = 0; index < image.Length; index++)
        {
            image[index] = (byte)Math.Clamp(Math.Round(change(image[index], index)), 0, 255);
        }
    }

    /// <summary>At 32 pixels, 2 to 7 high and wide and up to 5 from a corner.</summary>
    private Change Block(RandomStream random, Func<int> colour)
    {
        int margin = random.Next(6);
        Func<int, bool> inRows = Within(shape.Height), inColumns = Within(shape.Width);
        return (level, index) => inRows(RowOf(index)) && inColumns(index % shape.Width) ? colour() : level;

        Func<int, bool> Within(int side)
        {
            int length = Math.Max(1, (2 + random.Next(6)) * side / 32), gap = margin * side / 32;
            int start = random.Next(2) == 0 ? gap : side - gap - length;
            return position => position >= start && position < start + length;
        }
    }

    private static Change Noise(RandomStream random)
    {
        double deviation = Math.Sqrt(random.NextDouble(10, 70));
        return (level, _) => level + 25 + deviation * random.NextGaussian();
    }

    /// <summary>Halves the light in a random pentagon of the lower half.</summary>
    private Change Shadow(RandomStream random)
    {
        var (_, height, width) = shape;
        (double X, double Y)[] corners =
            [.. Enumerable.Range(0, 5).Select(_ => (random.NextDouble(0, width), random.NextDouble(0.5, 1) * height))];
        return (level, index) => IsInside(index % width + 0.5, RowOf(index) + 0.5) ? level / 2.0 : level;

        bool IsInside(double x, double y)
        {
            bool inside = false;
            var from = corners[^1];
            foreach (var to in corners)
            {
                inside ^= (from.Y > y) != (to.Y > y) && x < double.Lerp(from.X, to.X, (y - from.Y) / (to.Y - from.Y));
                from = to;
            }

            return inside;
        }
    }

    private Change Overlay(int donor) => (level, index) => level + 0.3 * donors[donor][index];

    private int RowOf(int index) => index / shape.Width % shape.Height;
}
