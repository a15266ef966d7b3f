using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace UPure.Imaging;

/// <summary>Moves grey levels between bytes in memory and the lanes of a vector of integers.</summary>
internal static class Levels
{
    /// <summary>Lanes past the end of <paramref name="source"/> are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Load(ReadOnlySpan<byte> source, int start) =>
        start + Vector<int>.Count <= source.Length ? Load(in source[start], 0) : LoadLast(source[start..]);

    /// <summary>Stores the low eight bits of each lane that falls within <paramref name="target"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<int> levels, Span<byte> target, int start)
    {
        if (start + Vector<int>.Count <= target.Length)
        {
            Store(levels, ref target[start], 0);
            return;
        }

        for (int lane = 0; start + lane < target.Length; lane++)
        {
            target[start + lane] = (byte)levels[lane];
        }
    }

    /// <summary>The caller checks the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Load(in byte source, nint offset)
    {
        ref byte first = ref Unsafe.Add(ref Unsafe.AsRef(in source), offset);
        if (Vector<int>.Count == 16)
        {
            return Avx512F.ConvertToVector512Int32(Vector128.LoadUnsafe(ref first)).AsVector();
        }

        if (Vector<int>.Count == 8)
        {
            var eight = Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<long>(ref first)).AsByte();
            return Avx2.ConvertToVector256Int32(eight).AsVector();
        }

        var bytes = Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<int>(ref first)).AsByte();
        return Vector128.WidenLower(Vector128.WidenLower(bytes)).AsInt32().AsVector();
    }

    /// <summary>Stores the low eight bits of each lane. The caller checks the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<int> levels, ref byte target, nint offset)
    {
        ref byte first = ref Unsafe.Add(ref target, offset);
        if (Vector<int>.Count == 16)
        {
            Avx512F.ConvertToVector128Byte(levels.AsVector512()).StoreUnsafe(ref first);
            return;
        }

        var lowBytes = Vector128.Create((byte)0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12);
        Unsafe.WriteUnaligned(ref first, Vector128.Shuffle(levels.AsVector128().AsByte(), lowBytes).AsInt32().ToScalar());
        if (Vector<int>.Count == 8)
        {
            var upper = Vector128.Shuffle(levels.AsVector256().GetUpper().AsByte(), lowBytes);
            Unsafe.WriteUnaligned(ref Unsafe.Add(ref first, 4), upper.AsInt32().ToScalar());
        }
    }

    private static Vector<int> LoadLast(ReadOnlySpan<byte> source)
    {
        Span<byte> padded = stackalloc byte[Matrix.Padding];
        source.CopyTo(padded);
        return Load(in padded[0], 0);
    }
}
