using CsCheck;

namespace UPure.Imaging.Tests;

public sealed class FilterTests
{
    private static readonly Gen<(ImageShape Shape, int Size)> Cases = Gen.Select(Images.Shapes(24), Gen.OneOf(1, 3, 5, 9));

    [Fact]
    public void The_median_is_the_middle_of_the_sorted_window() => Cases.ForAll(40, (drawn, random) =>
    {
        var ((_, height, width), size) = drawn;
        byte[] source = Images.Noise(drawn.Shape, 1, random)[0].ToArray(), target = new byte[source.Length];
        Filters.Median(source, target, drawn.Shape, size);
        Assert.Equal(Enumerable.Range(0, source.Length).Select(pixel => Window(pixel).Order().ElementAt(size * size / 2)), target);

        IEnumerable<byte> Window(int pixel) =>
            from row in Enumerable.Range(pixel / width % height - size / 2, size)
            from column in Enumerable.Range(pixel % width - size / 2, size)
            select source[(pixel / width / height * height + Math.Clamp(row, 0, height - 1)) * width + Math.Clamp(column, 0, width - 1)];
    });

    [Fact]
    public void Weighted_means_leave_a_flat_image_of_any_shape_alone() => Cases.ForAll(40, (drawn, random) =>
    {
        var image = Images.Noise(drawn.Shape, 1, random, darkest: 255);
        Filters.Gaussian(image[0], image[0], drawn.Shape, drawn.Size, 2);
        Filters.Bilateral(image[0], image[0], drawn.Shape, drawn.Size, 30, 2);
        Assert.False(image[0].ContainsAnyExcept((byte)255));
    });

    [Fact]
    public void Tiny_deviations_change_nothing()
    {
        var shape = new ImageShape(3, 11, 13);
        byte[] source = Images.Noise(shape, 1, new(1))[0].ToArray(), image = [.. source];
        Filters.Gaussian(image, image, shape, 5, 1e-200);
        Filters.Bilateral(image, image, shape, 5, 1e-200, 1e-200);
        Assert.Equal(source, image);
    }

    [Fact]
    public void An_even_size_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Filters.Median(new byte[16], new byte[16], new(1, 4, 4), 4));
}
