using CsCheck;

namespace UPure.Imaging.Tests;

internal static class Images
{
    public static Gen<ImageShape> Shapes(int longestSide) =>
        Gen.Select(Gen.OneOf(1, 3), Gen.Int[1, longestSide], Gen.Int[1, longestSide],
            (channels, height, width) => new ImageShape(channels, height, width));

    public static Gen<SpectralRegion> Regions(int longestSide) =>
        from shape in Shapes(longestSide)
        from kind in Gen.Enum<RegionKind>()
        from tau in Gen.Int[1, shape.ShorterSide]
        select new SpectralRegion(shape, kind, tau);

    /// <summary>Checks a property on the same cases in every run, each with a stream of its own.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T, RandomStream> property)
    {
        var source = new PCG(1, 2024);
        for (int index = 0; index < count; index++)
        {
            var drawn = cases.Generate(source, null, out _);
            var fault = Record.Exception(() => property(drawn, new RandomStream(index)));
            Assert.True(fault is null, $"Case {index}, {drawn}: {fault}");
        }
    }

    public static ImageSet Noise(ImageShape shape, int count, RandomStream random, int darkest = 0, int brightest = 255)
    {
        var images = new ImageSet(shape, count);
        for (int index = 0; index < count; index++)
        {
            foreach (ref byte level in images[index])
            {
                level = (byte)(darkest + random.Next(brightest - darkest + 1));
            }
        }

        return images;
    }

    public static ImageSet Edited(
        this IImageEngine engine, IReadOnlyImageSet images, SpectralEdit edit, Quantizer quantizer = Quantizer.Round)
    {
        var copy = ImageSet.CopyOf(images);
        engine.Apply(edit, quantizer, copy, index => new RandomStream(7).Fork(index));
        return copy;
    }

    /// <summary>At least a <paramref name="share"/> of the values must be at most <paramref name="levels"/> apart.</summary>
    public static void AssertClose(
        ReadOnlySpan<byte> expected, ReadOnlySpan<byte> actual, int levels, double share = 1, bool wraps = false)
    {
        Assert.Equal(expected.Length, actual.Length);
        int far = 0;
        for (int index = 0; index < expected.Length; index++)
        {
            int difference = expected[index] - actual[index];
            far += Math.Abs(wraps ? (sbyte)difference : difference) > levels ? 1 : 0;
        }

        Assert.True(far <= (1 - share) * expected.Length, $"{far} of {expected.Length} values are more than {levels} levels apart.");
    }
}
