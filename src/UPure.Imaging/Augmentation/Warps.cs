using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>Affine maps in place, by the nearest pixel and with black outside, with the results of Pillow.</summary>
internal static class Warps
{
    private const int FractionBits = 16;

    /// <summary>Counter-clockwise about the centre.</summary>
    public static void Rotate(Span<byte> image, ImageShape shape, double degrees)
    {
        var (sine, cosine) = double.SinCosPi(degrees / 180);
        double x = shape.Width / 2.0, y = shape.Height / 2.0;
        Warp(image, shape, new(cosine, -sine, x - cosine * x + sine * y), new(sine, cosine, y - sine * x - cosine * y));
    }

    public static void ShearX(Span<byte> image, ImageShape shape, double slope) =>
        Warp(image, shape, new(1, slope, 0), new(0, 1, 0));

    public static void ShearY(Span<byte> image, ImageShape shape, double slope) =>
        Warp(image, shape, new(1, 0, 0), new(slope, 1, 0));

    public static void Translate(Span<byte> image, ImageShape shape, double left, double up) =>
        Warp(image, shape, new(1, 0, left), new(0, 1, up));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Warp(Span<byte> image, ImageShape shape, Coordinate sourceX, Coordinate sourceY)
    {
        var (_, height, width) = shape;
        int planeSize = shape.PlaneSize;
        using var scratch = new Scratch<byte>(image.Length);
        var original = scratch.Span;
        image.CopyTo(original);
        image.Clear();
        bool movesWholeRows = sourceX.PerColumn == 1 << FractionBits && sourceY.PerColumn == 0;
        for (int row = 0; row < height; row++)
        {
            long x = sourceX.AtStartOf(row), y = sourceY.AtStartOf(row);
            if (movesWholeRows)
            {
                int right = (int)(x >> FractionBits), from = (int)(y >> FractionBits), length = width - Math.Abs(right);
                for (int start = 0; length > 0 && (uint)from < (uint)height && start < image.Length; start += planeSize)
                {
                    original.Slice(start + from * width + Math.Max(0, right), length)
                        .CopyTo(image[(start + row * width + Math.Max(0, -right))..]);
                }

                continue;
            }

            for (int pixel = row * width; pixel < (row + 1) * width; pixel++, x += sourceX.PerColumn, y += sourceY.PerColumn)
            {
                if ((ulong)(x >> FractionBits) < (ulong)width && (ulong)(y >> FractionBits) < (ulong)height)
                {
                    int from = (int)(y >> FractionBits) * width + (int)(x >> FractionBits);
                    for (int start = 0; start < image.Length; start += planeSize)
                    {
                        image[start + pixel] = original[start + from];
                    }
                }
            }
        }
    }

    /// <summary>One coordinate of the source of each pixel's centre, in fixed point so that ties fall as in Pillow.</summary>
    private readonly struct Coordinate(double perColumn, double perRow, double offset)
    {
        private readonly long first = Fixed(offset + perRow / 2 + perColumn / 2);
        private readonly long rowStep = Fixed(perRow);

        public long PerColumn { get; } = Fixed(perColumn);

        public long AtStartOf(int row) => first + row * rowStep;

        private static long Fixed(double value) => (long)Math.Floor(value * (1 << FractionBits) + 0.5);
    }
}
