using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>One byte for each pixel, with room at the end for a vector that starts at the last.</summary>
internal sealed class Plane(int height, int width)
{
    private const int Slack = 64;

    public int Height => height;

    public int Width => width;

    public byte[] Values { get; } = new byte[height * width + Slack];

    public byte this[int row, int column] => Values[row * width + column];

    /// <summary>By Rec. 601, as JPEG keeps it.</summary>
    public static Plane Luma(Picture picture)
    {
        var luma = new Plane(picture.Shape.Height, picture.Shape.Width);
        int size = picture.Shape.PlaneSize, step = picture.Shape.Channels == 3 ? size : 0;
        ReadOnlySpan<byte> pixels = picture.Pixels;

        // The last vector overlaps the one before it.
        for (int next = 0; next < size; next += 16)
        {
            int at = Math.Min(next, size - 16);
            var (red, green, blue) = (Bytes.Load(pixels, at), Bytes.Load(pixels, at + step), Bytes.Load(pixels, at + 2 * step));
            var lower = Mix(Vector128.WidenLower(red), Vector128.WidenLower(green), Vector128.WidenLower(blue));
            var upper = Mix(Vector128.WidenUpper(red), Vector128.WidenUpper(green), Vector128.WidenUpper(blue));
            Vector128.Narrow(lower, upper).CopyTo(luma.Values, at);
        }

        return luma;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<ushort> Mix(Vector128<ushort> red, Vector128<ushort> green, Vector128<ushort> blue) =>
            (red * 77 + green * 150 + blue * 29 + Vector128.Create((ushort)128)) >> 8;
    }

    public ReadOnlySpan<byte> Row(int row) => Values.AsSpan(row * width, width);
}

/// <summary>Sixteen grey levels at a time.</summary>
internal static class Bytes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Load(ReadOnlySpan<byte> values, int at) => Vector128.Create(values.Slice(at, 16));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Gap(Vector128<byte> one, Vector128<byte> other) =>
        Vector128.Max(one, other) - Vector128.Min(one, other);

    /// <summary>The sum of the absolute differences.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Distance(Vector128<byte> one, Vector128<byte> other)
    {
        if (Sse2.IsSupported)
        {
            var halves = Sse2.SumAbsoluteDifferences(one, other).AsInt32();
            return halves[0] + halves[2];
        }

        var gap = Gap(one, other);
        return Vector128.Sum(Vector128.WidenLower(gap) + Vector128.WidenUpper(gap));
    }

    /// <summary>
    /// For the 2×2 squares from a place on, half the difference between the sums of their diagonals. It is 0 on shading and on
    /// upright and level edges, and small nearly everywhere in a photograph.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Twist(ReadOnlySpan<byte> plane, int at, int width) => Gap(
        Mean(Load(plane, at), Load(plane, at + width + 1)), Mean(Load(plane, at + 1), Load(plane, at + width)));

    /// <summary>Rounded up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Mean(Vector128<byte> one, Vector128<byte> other) =>
        Sse2.IsSupported ? Sse2.Average(one, other) : (one | other) - ((one ^ other) >>> 1);
}
