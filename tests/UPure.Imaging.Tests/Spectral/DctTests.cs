namespace UPure.Imaging.Tests;

public sealed class DctTests
{
    [Fact]
    public void Any_small_plane_has_the_textbook_spectrum_and_comes_back() =>
        Images.Shapes(80).ForAll(60, (shape, random) => Check(shape with { Channels = 1 }, random));

    [Theory]
    [InlineData(1025, 5)]
    [InlineData(3, 1024)]
    [InlineData(1031, 1)]
    [InlineData(19, 1100)]
    [InlineData(26, 129)]
    [InlineData(70, 134)]
    public void So_does_a_plane_with_a_long_side(int height, int width) => Check(new(1, height, width), new(0));

    [Fact]
    public void A_plane_of_the_wrong_size_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Dct.Forward(new float[63], 8, 8));

    private static void Check(ImageShape shape, RandomStream random)
    {
        var image = Images.Noise(shape, 1, random);
        float[] samples = [.. image[0].ToArray().Select(level => (float)level)], plane = [.. samples];

        Dct.Forward(plane, shape.Height, shape.Width);
        Assert.InRange(Textbook.Spectrum(image, 0, 0).Zip(plane, (expected, actual) => Math.Abs(expected - actual)).Max(), 0, 0.01);

        Dct.Inverse(plane, shape.Height, shape.Width);
        Assert.InRange(samples.Zip(plane, (expected, actual) => Math.Abs(expected - actual)).Max(), 0, 0.001);
    }
}
