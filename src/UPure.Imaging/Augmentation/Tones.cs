using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>Operations that map each grey level to another, in place, with the results of Pillow's ImageOps.</summary>
internal static class Tones
{
    /// <summary>Stretches each channel to span 0–255.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AutoContrast(Span<byte> image, ImageShape shape)
    {
        Span<byte> table = stackalloc byte[256];
        for (int start = 0; start < image.Length; start += shape.PlaneSize)
        {
            var plane = image.Slice(start, shape.PlaneSize);
            int darkest = TensorPrimitives.Min<byte>(plane), brightest = TensorPrimitives.Max<byte>(plane);
            if (brightest > darkest)
            {
                double scale = 255.0 / (brightest - darkest);
                for (int level = darkest; level <= brightest; level++)
                {
                    table[level] = (byte)double.ConvertToIntegerNative<int>(level * scale - darkest * scale);
                }

                Map(plane, table);
            }
        }
    }

    /// <summary>Flattens each channel's histogram.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Equalize(Span<byte> image, ImageShape shape)
    {
        Span<byte> table = stackalloc byte[256];
        Span<int> counts = stackalloc int[256];
        for (int start = 0; start < image.Length; start += shape.PlaneSize)
        {
            var plane = image.Slice(start, shape.PlaneSize);
            counts.Clear();
            foreach (byte level in plane)
            {
                counts[level]++;
            }

            int step = (plane.Length - counts[counts.LastIndexOfAnyExcept(0)]) / 255;
            if (step > 0)
            {
                for (int level = 0, below = step / 2; level < 256; below += counts[level++])
                {
                    table[level] = (byte)Math.Min(255, below / step);
                }

                Map(plane, table);
            }
        }
    }

    /// <summary>Keeps the highest bits of each level.</summary>
    public static void Posterize(Span<byte> image, int bits) => TensorPrimitives.BitwiseAnd(image, (byte)(0xFF00 >> bits), image);

    /// <summary>Inverts the levels from a threshold up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solarize(Span<byte> image, double threshold)
    {
        Vector<int> least = new((int)Math.Ceiling(threshold));
        for (int pixel = 0; pixel < image.Length; pixel += Vector<int>.Count)
        {
            var levels = Levels.Load(image, pixel);
            Levels.Store(levels ^ Vector.GreaterThanOrEqual(levels, least), image, pixel);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Map(Span<byte> plane, ReadOnlySpan<byte> table)
    {
        foreach (ref byte level in plane)
        {
            level = table[level];
        }
    }
}
