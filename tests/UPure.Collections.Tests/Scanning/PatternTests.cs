using System.Numerics;
using CsCheck;
using SkiaSharp;
using UPure.Imaging;

namespace UPure.Collections.Tests;

public sealed class PatternTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_periodogram_is_the_Fourier_sum() => Gen.Select(Gen.Int[12, 64], Gen.Int[12, 64], Gen.Int[-20, 20], Gen.Int[-20, 20]).Sample(
        (height, width, row, column) =>
        {
            var random = new RandomStream(height * width);
            float[] plane = [.. Enumerable.Range(0, height * width).Select(_ => (float)random.NextGaussian())];
            var periodogram = new Periodogram(height, width);
            periodogram.Add(plane, 1f / plane.Length);

            var sum = plane.Select((value, at) => Complex.FromPolarCoordinates(
                value, -Math.PI * ((double)row * (at / width) / height + (double)column * (at % width) / width))).Aggregate(Complex.Add);
            Assert.Equal(sum.Magnitude * sum.Magnitude / plane.Length, periodogram[row, column], 1e-3);
        },
        seed: "0000000000a1", iter: 50, threads: 1);

    [Fact]
    public void A_wave_is_reported_at_its_frequency_and_strength()
    {
        var scan = TriggerScan.Of(Scenes(Triggers.Wave(10, -5.3, 9.1, randomPhase: true), every: 10));

        var pattern = Assert.Single(scan.Patterns);
        Assert.Equal(9.1 / 32, pattern.Waves[0].Horizontal, 0.002);
        Assert.Equal(-5.3 / 32, pattern.Waves[0].Vertical, 0.002);
        Assert.False(pattern.Waves[0].Chroma);
        Assert.Equal(20, pattern.Amplitude, 1.5);
        Assert.Equal(Enumerable.Range(0, 120).Select(index => index % 10 == 0), scan.Scores.Select(image => image.Flagged));
    }

    [Fact]
    public void A_pattern_in_every_image_is_found_too() =>
        Assert.All(TriggerScan.Of(Scenes(Pictures.Lattice(3), every: 1)).Scores, image => Assert.True(image.Flagged));

    [Fact]
    public void Without_a_pattern_the_notch_changes_nothing()
    {
        var images = Scenes((_, _, _, _) => 0, every: 1);
        var notch = Notch.Fit(images);
        notch.For(images.Shape).Apply(images[0], Quantizer.Wrap, new(0));

        Assert.Equal(0, notch.FrequencyCount);
        Assert.Equal(Pictures.Scene(0).Pixels, images[0].ToArray());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(245)]
    [InlineData(255)]
    public void A_flat_area_gets_no_negative_of_a_clipped_pattern(byte level)
    {
        var scene = Pictures.Scene(500);
        Enumerable.Range(0, 3).ToList().ForEach(channel => scene.Pixels.AsSpan(channel * 1024, 12 * 32).Fill(level));
        byte[] marked = scene.With(Pictures.Lattice(2)).Pixels;

        Notch.Fit(Scenes(Pictures.Lattice(2), every: 10)).For(scene.Shape).Apply(marked, Quantizer.Round, new(0));

        Assert.All(marked[..(10 * 32)], value => Assert.InRange(value, level - 2, level + 2));
    }

    [Fact]
    public void Threads_do_not_change_the_notch()
    {
        var images = Scenes(Pictures.Lattice(4), every: 10);
        Workers.Threads = 1;
        string alone = Notch.Fit(images).Identity;
        Workers.Threads = 4;

        Assert.Equal(alone, Notch.Fit(images).Identity);
        Assert.NotEqual(alone, Notch.Fit(Scenes(Pictures.Lattice(3), every: 10)).Identity);
    }

    [Fact]
    public void Images_of_mixed_sizes_and_channels_share_one_notch()
    {
        Picture[] scenes = [.. Enumerable.Range(0, 60).Select(index => Pictures.Scene(index, 21 + 2 * index, 150 - index, index % 4 == 0 ? 1 : 3))];
        Picture[] saved = [.. scenes.Select((scene, index) => index % 5 == 0 ? scene.With(Pictures.Lattice(3)) : scene), Pictures.Scene(0, 1, 1)];
        saved.Index().ToList().ForEach(image => folder.Save($"{image.Index:D2}.png", image.Item));

        var scan = TriggerScan.Of(new PictureFolder(folder.Root));
        var notch = Notch.Fit(new PictureFolder(folder.Root));

        Assert.Equal(60, scan.Measured);
        Assert.Equal(saved.Select((_, index) => index % 5 == 0 && index < 60), scan.Scores.Select(image => image.Flagged));
        Array.ForEach(saved, image => notch.For(image.Shape).Apply(image.Pixels, Quantizer.Round, new(0)));
        Assert.All(Enumerable.Range(0, 12).Select(index => 5 * index), index => Assert.InRange(
            Pictures.Energy(saved[index].Pixels, scenes[index].Pixels, scenes[index].Shape) / scenes[index].Shape.Size, 0, 1));
    }

    [Theory]
    [InlineData(15)]
    [InlineData(60)]
    public void Jpeg_blocks_are_no_trigger(int quality)
    {
        for (int index = 0; index < 150; index++)
        {
            using var image = SKImage.FromEncodedData(ImageFile.EncodePng(Pictures.Scene(index, 64, 72)));
            using var jpeg = image.Encode(SKEncodedImageFormat.Jpeg, quality);
            folder.Write($"{index}.jpg", jpeg.ToArray());
        }

        Assert.False(TriggerScan.Of(new PictureFolder(folder.Root)).Suspicious);
    }

    private static ImageSet Scenes(Pattern pattern, int every)
    {
        var images = RealImages.Set(new(3, 32, 32), [.. Enumerable.Range(0, 120).Select(index => Pictures.Scene(index).Pixels)]);
        for (int index = 0; index < images.Count; index += every)
        {
            Pictures.Add(images[index], images.Shape, pattern, index);
        }

        return images;
    }
}
