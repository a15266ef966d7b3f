using CsCheck;

namespace UPure.Imaging.Tests;

public sealed class SpectralEditTests
{
    private static readonly CpuEngine Engine = CpuEngine.Instance;
    private static readonly SpectralRegion Corner = new(new(3, 32, 32), RegionKind.Corner, 16);

    [Fact]
    public void Zeroing_is_the_textbook_edit_for_any_region_and_quantizer() =>
        Gen.Select(Images.Regions(75), Gen.Enum<Quantizer>()).ForAll(80, (drawn, random) =>
        {
            var (region, quantizer) = drawn;
            var image = Images.Noise(region.Shape, 1, random);
            Images.AssertClose(
                Textbook.Edit(image, region, quantizer, (_, _, _) => 0), Engine.Edited(image, SpectralEdit.Zero(region), quantizer)[0],
                levels: 1, wraps: quantizer == Quantizer.Wrap);
        });

    [Theory]
    [InlineData(24, 1201, RegionKind.Corner, 12, Quantizer.Round)]
    [InlineData(1031, 21, RegionKind.Band, 5, Quantizer.Round)]
    [InlineData(9, 1030, RegionKind.Band, 9, Quantizer.Round)]
    [InlineData(40, 131, RegionKind.Corner, 19, Quantizer.Round)]
    [InlineData(40, 144, RegionKind.Corner, 1, Quantizer.Round)]
    [InlineData(27, 130, RegionKind.Band, 7, Quantizer.Round)]
    [InlineData(45, 70, RegionKind.Corner, 22, Quantizer.Round)]
    [InlineData(45, 70, RegionKind.Corner, 22, Quantizer.Wrap)]
    public void Nearly_every_level_is_exact_even_on_long_sides(int height, int width, RegionKind kind, int tau, Quantizer quantizer)
    {
        var region = new SpectralRegion(new(1, height, width), kind, tau);
        var image = Images.Noise(region.Shape, 1, new(1));
        Images.AssertClose(
            Textbook.Edit(image, region, quantizer, (_, _, _) => 0), Engine.Edited(image, SpectralEdit.Zero(region), quantizer)[0],
            levels: 0, share: 0.998);
    }

    [Fact]
    public void A_photograph_loses_the_wave_inside_the_corner_and_keeps_the_one_outside()
    {
        var shape = new ImageShape(1, 1201, 1600);
        byte[] image = Draw((row, column) => Wave(row, column, 900, 1000) + Wave(row, column, 600, 1599));
        SpectralEdit.Zero(new(shape, RegionKind.Corner, 600)).Apply(image, Quantizer.Round, new(0));
        Images.AssertClose(Draw((row, column) => Wave(row, column, 600, 1599)), image, levels: 1);

        double Wave(int row, int column, int down, int across) =>
            50 * double.CosPi((row + 0.5) * down / shape.Height) * double.CosPi((column + 0.5) * across / shape.Width);

        byte[] Draw(Func<int, int, double> value) =>
            [.. Enumerable.Range(0, shape.Size).Select(pixel => (byte)Math.Round(128 + value(pixel / shape.Width, pixel % shape.Width)))];
    }

    [Fact]
    public void Replacing_takes_the_donors_coefficients() => Images.Regions(40).ForAll(40, (region, random) =>
    {
        ImageSet image = Images.Noise(region.Shape, 1, random), donor = Images.Noise(region.Shape, 1, random);
        double[][] given = [.. Enumerable.Range(0, region.Shape.Channels).Select(channel => Textbook.Spectrum(donor, 0, channel))];
        Images.AssertClose(
            Textbook.Edit(image, region, Quantizer.Round, (channel, position, _) => given[channel][position]),
            Engine.Edited(image, SpectralEdit.Replace(region, donor))[0], levels: 1);
    });

    [Fact]
    public void Each_image_has_one_donor_for_all_channels_and_every_donor_is_used()
    {
        var whole = Corner with { Tau = 32 };
        var donors = Images.Noise(whole.Shape, 3, new(1));
        var edited = Engine.Edited(Images.Noise(whole.Shape, 40, new(2)), SpectralEdit.Replace(whole, donors));
        var used = Enumerable.Range(0, 40)
            .Select(image => Enumerable.Range(0, 3).Single(donor => donors[donor].SequenceEqual(edited[image])));
        Assert.Equal([0, 1, 2], used.Distinct().Order());
    }

    [Fact]
    public void Perturbing_adds_the_streams_noise_to_the_region_alone() =>
        Gen.Select(Images.Regions(40), Gen.Bool).ForAll(40, (drawn, random) =>
        {
            var (region, zeroFirst) = drawn;
            var image = Images.Noise(region.Shape, 1, random);
            var stream = random.Fork("edit");
            var noise = new Queue<float>(Enumerable.Range(0, region.Shape.Channels).SelectMany(_ =>
            {
                float[] values = new float[region.Count];
                GaussianNoise.Fill(stream.NextUInt64(), 20, values);
                return values;
            }));
            byte[] expected = Textbook.Edit(image, region, Quantizer.Round, (_, _, value) => (zeroFirst ? 0 : value) + noise.Dequeue());
            SpectralEdit.Perturb(region, 20, 0, zeroFirst).Apply(image[0], Quantizer.Round, random.Fork("edit"));
            Images.AssertClose(expected, image[0], levels: 1);
        });

    [Fact]
    public void A_custom_edit_sees_the_regions_coefficients_in_order() => Images.Regions(40).ForAll(40, (region, random) =>
    {
        var image = Images.Noise(region.Shape, 1, random);
        var halve = SpectralEdit.Custom(region, (coefficients, channel, _) =>
        {
            double[] spectrum = Textbook.Spectrum(image, 0, channel);
            int[] positions = Textbook.Positions(region);
            Assert.Equal(positions.Length, coefficients.Length);
            for (int index = 0; index < positions.Length; index++)
            {
                Assert.Equal(spectrum[positions[index]], coefficients[index], 0.01);
                coefficients[index] /= 2;
            }
        });
        Images.AssertClose(
            Textbook.Edit(image, region, Quantizer.Round, (_, _, value) => value / 2), Engine.Edited(image, halve)[0], levels: 1);
    });

    [Fact]
    public void An_edit_writes_nothing_outside_its_image() => Images.Regions(70).ForAll(60, (region, random) =>
    {
        byte[] memory = new byte[region.Shape.Size + 128];
        memory.AsSpan().Fill(77);
        SpectralEdit.Perturb(region, 50, 0, zeroFirst: true).Apply(memory.AsSpan(64, region.Shape.Size), Quantizer.Wrap, random);
        Assert.All(memory[..64].Concat(memory[^64..]), level => Assert.Equal(77, level));
    });

    [Fact]
    public void Threads_do_not_change_the_result()
    {
        var images = Images.Noise(Corner.Shape, 200, new(1));
        var edit = SpectralEdit.Perturb(Corner, 4, 64, zeroFirst: true);
        Workers.Threads = 1;
        var alone = Engine.Edited(images, edit);
        Workers.Threads = 5;
        Assert.All(Engine.Compare(alone, Engine.Edited(images, edit)), pair => Assert.Equal(0, pair.Distortion));
    }

    [Fact]
    public void Impossible_edits_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => SpectralEdit.Zero(Corner with { Tau = 33 }));
        Assert.Throws<ArgumentOutOfRangeException>(() => SpectralEdit.Zero(Corner with { Tau = 0 }));
        Assert.Throws<ArgumentOutOfRangeException>(() => SpectralEdit.Perturb(Corner, 1, 100, zeroFirst: false));
        Assert.Throws<ArgumentException>(() => SpectralEdit.Replace(Corner, new ImageSet(Corner.Shape, 0)));
        Assert.Throws<ArgumentException>(() => SpectralEdit.Replace(Corner, new ImageSet(new(1, 32, 32), 1)));
        Assert.Throws<ArgumentException>(() => SpectralEdit.Zero(Corner).Apply(new byte[100], Quantizer.Round, new(0)));
    }
}
