using UPure.Sdk;

namespace UPure.Imaging.Tests;

public sealed class InterleaverTests
{
    [Fact]
    public void Every_level_is_normalised_and_lands_beside_its_pixels_other_channels() => Images.Shapes(9).ForAll(60, (shape, random) =>
    {
        byte[] image = Images.Noise(shape, 1, random)[0].ToArray();
        float[] mean = [120, 100, 90], deviation = [60, 50, 70], values = new float[shape.Size];

        Interleaver.Normalize(image, mean[..shape.Channels], deviation[..shape.Channels], values);

        Assert.All(values, (value, index) =>
        {
            var (pixel, channel) = Math.DivRem(index, shape.Channels);
            Assert.Equal((image[channel * shape.PlaneSize + pixel] - mean[channel]) / deviation[channel], value, 1e-5);
        });
    });
}
