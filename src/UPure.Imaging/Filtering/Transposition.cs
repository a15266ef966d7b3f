using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace UPure.Imaging;

/// <summary>Turns a plane's rows into columns.</summary>
internal static class Transposition
{
    private const int Block = 8;

    public static void Apply(ReadOnlySpan<byte> plane, int height, int width, Span<byte> target)
    {
        plane = plane[..(height * width)];
        target = target[..plane.Length];
        if (!Sse2.IsSupported || Math.Min(height, width) < Block)
        {
            for (int row = 0; row < height; row++)
            {
                for (int column = 0; column < width; column++)
                {
                    target[column * height + row] = plane[row * width + column];
                }
            }

            return;
        }

        // The last block of a row or column overlaps its neighbour.
        for (int down = 0; down < height; down += Block)
        {
            for (int across = 0; across < width; across += Block)
            {
                int top = Math.Min(down, height - Block), left = Math.Min(across, width - Block);
                Turn(plane[(top * width + left)..], width, target[(left * height + top)..], height);
            }
        }
    }

    private static void Turn(ReadOnlySpan<byte> source, int width, Span<byte> target, int height)
    {
        Vector128<ushort> a = Pair(source, 0, width), b = Pair(source, 2, width);
        Vector128<ushort> c = Pair(source, 4, width), d = Pair(source, 6, width);
        Vector128<uint> upperLeft = Sse2.UnpackLow(a, b).AsUInt32(), upperRight = Sse2.UnpackHigh(a, b).AsUInt32();
        Vector128<uint> lowerLeft = Sse2.UnpackLow(c, d).AsUInt32(), lowerRight = Sse2.UnpackHigh(c, d).AsUInt32();
        Store(Sse2.UnpackLow(upperLeft, lowerLeft), target, 0, height);
        Store(Sse2.UnpackHigh(upperLeft, lowerLeft), target, 2, height);
        Store(Sse2.UnpackLow(upperRight, lowerRight), target, 4, height);
        Store(Sse2.UnpackHigh(upperRight, lowerRight), target, 6, height);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ushort> Pair(ReadOnlySpan<byte> source, int row, int width) => Sse2.UnpackLow(
        Vector128.CreateScalarUnsafe(MemoryMarshal.Read<ulong>(source[(row * width)..])).AsByte(),
        Vector128.CreateScalarUnsafe(MemoryMarshal.Read<ulong>(source[((row + 1) * width)..])).AsByte()).AsUInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector128<uint> two, Span<byte> target, int row, int height)
    {
        MemoryMarshal.Write(target[(row * height)..], two.AsUInt64()[0]);
        MemoryMarshal.Write(target[((row + 1) * height)..], two.AsUInt64()[1]);
    }
}
