using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Tests.Purifiers;

internal static class Samples
{
    public static ImageShape Colour { get; } = new(3, 32, 32);

    /// <summary>Noise around mid-grey, so that small edits clip nothing.</summary>
    public static ImageSet Noise(ImageShape shape, int count, int seed = 0)
    {
        var images = new ImageSet(shape, count);
        images.EditEach(
            (image, random) =>
            {
                foreach (ref byte level in image)
                {
                    level = (byte)(108 + random.Next(41));
                }
            },
            index => new RandomStream(seed).Fork(index));
        return images;
    }

    public static PurifierContext Context(
        IReadOnlyImageSet pool, IReadOnlyImageSet? labeled = null, Dictionary<string, double>? reports = null)
    {
        labeled ??= pool;
        return new()
        {
            Pool = pool,
            Labeled = new(labeled, new int[labeled.Count]),
            Engine = CpuEngine.Instance,
            Random = new(1),
            Report = (name, value) => reports?.Add(name, value),
        };
    }

    public static ImageSet Applied(this Purification purification, IReadOnlyImageSet images)
    {
        var copy = ImageSet.CopyOf(images);
        purification.Apply(copy, index => new RandomStream(2).Fork(index));
        return copy;
    }

    public static OptionCheck Checked(this ICheckOptions plugin, ImageShape? shape)
    {
        var check = new OptionCheck(shape);
        plugin.Check(check);
        return check;
    }

    /// <summary>One DCT coefficient of a plane, straight from its definition.</summary>
    public static double Coefficient(ImageShape shape, Func<int, double> plane, int u, int v) =>
        Enumerable.Range(0, shape.PlaneSize).Sum(
            at => plane(at) * Basis(u, at / shape.Width, shape.Height) * Basis(v, at % shape.Width, shape.Width));

    /// <summary>Asserts that an edit makes the reference images, to one grey level.</summary>
    public static void MatchesReference(string operation, Func<Picture, byte[]> edit)
    {
        string[] inputs = Directory.GetFiles(Repository.Shared("reference/input"));
        Assert.NotEmpty(inputs);
        foreach (string input in inputs)
        {
            byte[] expected = ImageFile.Read(Repository.Shared($"reference/expected/{operation}/{Path.GetFileName(input)}"))
                .Pixels;
            Assert.Equal(expected, edit(ImageFile.Read(input)), (one, other) => Math.Abs(one - other) <= 1);
        }
    }

    private static double Basis(int frequency, int position, int side) =>
        Math.Sqrt((frequency == 0 ? 1.0 : 2.0) / side) * Math.Cos(Math.PI * (position + 0.5) * frequency / side);
}
