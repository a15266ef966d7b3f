using MathNet.Numerics.Statistics;

namespace UPure.Imaging.Tests;

public sealed class FidelityTests
{
    private static readonly ImageShape Shape = new(3, 9, 14);

    [Fact]
    public void Any_pair_has_the_textbook_error_and_ssim() => Images.Shapes(50).ForAll(60, (shape, random) =>
    {
        var original = Images.Noise(shape, 1, random);
        var changed = CpuEngine.Instance.Edited(
            original, SpectralEdit.Perturb(new(shape, RegionKind.Band, shape.ShorterSide), 40, 0, false));
        byte[] first = original[0].ToArray(), second = changed[0].ToArray();
        int side = new[] { 7, 5, 3, 1 }.First(side => side <= shape.ShorterSide);

        var fidelity = CpuEngine.Instance.Compare(original, changed)[0];

        Assert.Equal(first.Zip(second, (x, y) => Math.Pow(x - y, 2)).Average(), fidelity.Distortion, 1e-9);
        Assert.Equal(Textbook.Ssim(first, second, shape, side), fidelity.Ssim, 1e-6);
    });

    [Fact]
    public void The_extremes_neither_overflow_nor_divide_by_zero()
    {
        var shape = new ImageShape(3, 300, 300);
        ImageSet black = new(shape, 1), white = Images.Noise(shape, 1, new(0), darkest: 255);
        ImageFidelity opposite = CpuEngine.Instance.Compare(black, white)[0], same = CpuEngine.Instance.Compare(white, white)[0];
        Assert.Equal((0, 100, 1), (opposite.Psnr, same.Psnr, same.Ssim));
        Assert.Equal(1 / 10001.0, opposite.Ssim, 1e-9);
    }

    [Fact]
    public void Perception_compares_the_gaussians_of_each_coefficient()
    {
        ImageSet before = Images.Noise(Shape, 37, new(1)), after = Images.Noise(Shape, 37, new(2), darkest: 90);
        double expected = Fit(before)
            .Zip(Fit(after), (x, y) => Math.Pow(x.Mean - y.Mean, 2) + Math.Pow(x.Deviation - y.Deviation, 2)).Average();
        Assert.Equal(expected, Measure(before, after, batch: 37).Perception, 0.01);

        static IEnumerable<(double Mean, double Deviation)> Fit(ImageSet images) =>
            from channel in Enumerable.Range(0, Shape.Channels)
            let spectra = Enumerable.Range(0, images.Count).Select(index => Textbook.Spectrum(images, index, channel)).ToArray()
            from position in Enumerable.Range(0, Shape.PlaneSize)
            let values = spectra.Select(spectrum => spectrum[position]).ToArray()
            select (values.Mean(), values.PopulationStandardDeviation());
    }

    [Fact]
    public void Threads_and_batches_do_not_change_a_single_bit()
    {
        ImageSet before = Images.Noise(Shape, 101, new(1)), after = Images.Noise(Shape, 101, new(2));
        Workers.Threads = 1;
        var whole = Measure(before, after, batch: 101);
        Workers.Threads = 3;
        Assert.Equal(whole, Measure(before, after, batch: 7));
    }

    [Fact]
    public void Sets_that_do_not_pair_up_are_refused()
    {
        Assert.Throws<ArgumentException>(() => CpuEngine.Instance.Compare(new ImageSet(Shape, 2), new ImageSet(Shape, 3)));
        Assert.Throws<ArgumentException>(() => CpuEngine.Instance.Compare(new ImageSet(Shape, 1), new ImageSet(new(3, 14, 9), 1)));
    }

    private static FidelitySummary Measure(ImageSet before, ImageSet after, int batch)
    {
        var meter = new FidelityMeter(Shape, CpuEngine.Instance);
        foreach (int[] indices in Enumerable.Range(0, before.Count).Chunk(batch))
        {
            meter.Add(before.Subset(indices), after.Subset(indices));
        }

        return meter.Summary();
    }
}
