using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>The options of <see cref="ShapesDataset"/>.</summary>
/// <param name="Train">Training images, spread evenly over the classes.</param>
/// <param name="Test">Test images.</param>
/// <param name="Size">The side of an image, in pixels.</param>
public sealed record ShapesOptions(
    [Bounds(10, 1_000_000)] int Train = 2000,
    [Bounds(10, 1_000_000)] int Test = 500,
    [Bounds(8, 256)] int Size = 32);

/// <summary>Generated pictures of ten geometric figures, in random colours on shaded backgrounds. It needs no files.</summary>
[Dataset("shapes")]
public sealed class ShapesDataset(ShapesOptions options) : IDataset
{
    /// <summary>Each figure's signed distance from a point, negative inside. The figure fills the square from −1 to 1.</summary>
    private static readonly (string Name, Func<double, double, double> Distance)[] Figures =
    [
        ("disc", (x, y) => Length(x, y) - 0.9),
        ("square", (x, y) => Box(x, y, 0.8, 0.8)),
        ("triangle", (x, y) => Math.Max(y - 0.7, 0.866 * Math.Abs(x) - 0.5 * y - 0.5)),
        ("ring", (x, y) => Math.Abs(Length(x, y) - 0.75) - 0.2),
        ("frame", (x, y) => Math.Abs(Box(x, y, 0.7, 0.7)) - 0.2),
        ("plus", (x, y) => Math.Min(Box(x, y, 1, 0.25), Box(x, y, 0.25, 1))),
        ("bars", (x, y) => Box(x, Math.Abs(y) - 0.55, 0.9, 0.22)),
        ("diamond", (x, y) => (Math.Abs(x) + Math.Abs(y) - 1) / Math.Sqrt(2)),
        ("dots", (x, y) => Length(Math.Abs(x) - 0.55, Math.Abs(y) - 0.55) - 0.35),
        ("tee", (x, y) => Math.Min(Box(x, y + 0.65, 0.9, 0.25), Box(x, y, 0.25, 0.9))),
    ];

    /// <inheritdoc/>
    public ImageShape? Shape => new(3, options.Size, options.Size);

    /// <inheritdoc/>
    public IReadOnlyList<string> Classes => [.. Figures.Select(figure => figure.Name)];

    /// <inheritdoc/>
    public DatasetContent Load(PluginContext context) =>
        new(Classes, Generate("train", options.Train), Generate("test", options.Test));

    private static double Length(double x, double y) => Math.Sqrt(x * x + y * y);

    private static double Box(double x, double y, double halfWidth, double halfHeight) =>
        Math.Max(Math.Abs(x) - halfWidth, Math.Abs(y) - halfHeight);

    private LabeledImages Generate(string split, int count)
    {
        // The pictures are the same under every seed, as a data set's files would be.
        var random = new RandomStream(0).Fork(split);
        var images = new ImageSet(Shape!.Value, count);
        int[] labels = [.. Enumerable.Range(0, count).Select(index => index % Figures.Length)];
        Workers.For(count, index => Draw(images[index], Figures[labels[index]].Distance, random.Fork(index)));
        return new LabeledImages(images, labels);
    }

    private void Draw(Span<byte> image, Func<double, double, double> distance, RandomStream random)
    {
        int side = options.Size;
        double radius = side * random.NextDouble(0.26, 0.38), tilt = random.NextDouble(-0.1, 0.1);
        double centreX = side * random.NextDouble(0.4, 0.6), centreY = side * random.NextDouble(0.4, 0.6);
        double[] background = Colour(40, 110), figure = Colour(130, 215), slopeX = Colour(-30, 30), slopeY = Colour(-30, 30);
        for (int pixel = 0; pixel < side * side; pixel++)
        {
            double x = pixel % side + 0.5 - centreX, y = pixel / side + 0.5 - centreY;
            double cover = Math.Clamp(0.5 - radius * distance((x + tilt * y) / radius, (y - tilt * x) / radius) / 1.5, 0, 1);
            double grain = random.NextDouble(-4, 4);
            for (int channel = 0; channel < 3; channel++)
            {
                double shade = (slopeX[channel] * x + slopeY[channel] * y) / side;
                double value = background[channel] + cover * (figure[channel] - background[channel]) + shade + grain;
                image[channel * side * side + pixel] = byte.CreateSaturating(value + 0.5);
            }
        }

        double[] Colour(double low, double high) =>
            [random.NextDouble(low, high), random.NextDouble(low, high), random.NextDouble(low, high)];
    }
}
