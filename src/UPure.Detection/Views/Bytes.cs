using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace UPure.Detection;

/// <summary>Sixteen grey levels at a time.</summary>
internal static class Bytes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Load(ReadOnlySpan<byte> values, int at) => Vector128.Create(values.Slice(at, 16));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Gap(Vector128<byte> one, Vector128<byte> other) =>
        Vector128.Max(one, other) - Vector128.Min(one, other);

    /// <summary>The same, if need be the shorter way round from 255 to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Gap(Vector128<byte> one, Vector128<byte> other, bool wraps) =>
        wraps ? Vector128.Min(one - other, other - one) : Gap(one, other);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Distance(Vector128<byte> one, Vector128<byte> other, bool wraps) =>
        wraps ? Distance(Gap(one, other, wraps), default) : Distance(one, other);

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
