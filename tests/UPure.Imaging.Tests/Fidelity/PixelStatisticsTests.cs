using MathNet.Numerics.Statistics;

namespace UPure.Imaging.Tests;

public sealed class PixelStatisticsTests
{
    [Fact]
    public void Each_channel_has_the_textbook_mean_and_deviation() => Images.Shapes(40).ForAll(60, (shape, random) =>
    {
        var images = Images.Noise(shape, 3, random);
        var channels = PixelStatistics.OfChannels(images);
        for (int channel = 0; channel < shape.Channels; channel++)
        {
            var levels = Enumerable.Range(0, images.Count)
                .SelectMany(index => images[index].Slice(channel * shape.PlaneSize, shape.PlaneSize).ToArray())
                .Select(level => (double)level).ToList();
            Assert.Equal(levels.Mean(), channels[channel].Mean, 1e-9);
            Assert.Equal(levels.PopulationStandardDeviation(), channels[channel].Deviation, 1e-6);
        }
    });

    [Fact]
    public void A_large_bright_image_overflows_no_sum()
    {
        var images = new ImageSet(new(1, 2400, 2001), 1);
        images[0][..(1800 * 2001)].Fill(255);

        var statistics = PixelStatistics.Of(images);

        Assert.Equal(255 * 0.75, statistics.Mean, 1e-9);
        Assert.Equal(255 * Math.Sqrt(0.75 * 0.25), statistics.Deviation, 1e-9);
    }
}
