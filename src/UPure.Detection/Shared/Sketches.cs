using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace UPure.Detection;

/// <summary>
/// Rows of whole numbers from −7 to 7. Rounding to these loses 1% of a correlation, and makes products four times as fast.
/// </summary>
internal sealed class Sketches
{
    /// <summary>The root mean square of a sketch.</summary>
    public const float Scale = 2.5f;

    private const int Largest = 7, Lanes = 32, WidestVector = 64;

    // So many values keep the sums within 16 bits.
    private const int Run = 4096;

    private readonly sbyte[] values;
    private readonly int[] sums;

    /// <summary>Makes rows of zeros.</summary>
    public Sketches(int count, int length)
    {
        Length = Padded(length);
        sums = new int[count + 3];
        values = new sbyte[sums.Length * Length];
    }

    public int Length { get; }

    public ReadOnlySpan<sbyte> this[int row] => values.AsSpan(row * Length, Length);

    public static int Padded(int length) => (length + WidestVector - 1) / WidestVector * WidestVector;

    /// <summary>Scales values in place and rounds them. Gives the factor.</summary>
    public static float Quantize(Span<float> values, Span<sbyte> sketch)
    {
        // Next to nothing is left as that, and not blown up.
        float factor = Scale / MathF.Sqrt(TensorPrimitives.SumOfSquares<float>(values) / Math.Max(1, values.Length) + 1e-4f);
        TensorPrimitives.Multiply(values, factor, values);
        TensorPrimitives.Clamp(values, -Largest, Largest, values);
        TensorPrimitives.Round(values, values);
        using var whole = new Imaging.Scratch<int>(values.Length);
        TensorPrimitives.ConvertTruncating<float, int>(values, whole.Span);
        TensorPrimitives.ConvertTruncating<int, sbyte>(whole.Span, sketch);
        return factor;
    }

    public static int Product(ReadOnlySpan<sbyte> one, ReadOnlySpan<sbyte> other)
    {
        var sum = Vector<int>.Zero;
        for (int at = 0; at < one.Length; at += Vector<sbyte>.Count)
        {
            Vector.Widen(Vector.Create(one[at..]), out var a, out var b);
            Vector.Widen(Vector.Create(other[at..]), out var c, out var d);
            Vector.Widen(a * c + b * d, out var lower, out var upper);
            sum += lower + upper;
        }

        return Vector.Sum(sum);
    }

    public void Set(int row, ReadOnlySpan<sbyte> sketch)
    {
        sketch.CopyTo(values.AsSpan(row * Length, Length));
        Seal(row);
    }

    /// <summary>Fills the first rows with those that lie one after another in a spool.</summary>
    public void Read(Spool spool, long address, int count)
    {
        spool.Read(address, MemoryMarshal.AsBytes(values.AsSpan(0, count * Length)));
        for (int row = 0; row < count; row++)
        {
            Seal(row);
        }
    }

    /// <summary>The products of some of these rows with four of another's, four for each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(int first, int count, Sketches others, int other, Span<int> products)
    {
        if (!Avx2.IsSupported)
        {
            for (int at = 0; at < 4 * count; at++)
            {
                products[at] = Product(this[first + at / 4], others[other + at % 4]);
            }

            return;
        }

        // The instruction wants one side without a sign, so 8 is added to it and taken off afterwards.
        var offsets = Vector128.Create<int>(others.sums.AsSpan(other, 4)) * -8;
        ref sbyte right = ref MemoryMarshal.GetReference(others.values.AsSpan(other * Length, 4 * Length));
        for (int row = 0; row < count; row += 2)
        {
            ref sbyte left = ref MemoryMarshal.GetReference(values.AsSpan((first + row) * Length, 2 * Length));
            Vector128<int> upper = offsets, lower = offsets;
            for (nuint at = 0, length = (nuint)Length; at < length;)
            {
                Vector256<short> a0 = default, a1 = default, a2 = default, a3 = default;
                Vector256<short> b0 = default, b1 = default, b2 = default, b3 = default;
                for (nuint end = Math.Min(length, at + Run); at < end; at += Lanes)
                {
                    var a = (Vector256.LoadUnsafe(ref left, at) + Vector256.Create((sbyte)8)).AsByte();
                    var b = (Vector256.LoadUnsafe(ref left, at + length) + Vector256.Create((sbyte)8)).AsByte();
                    Accumulate(a, b, Vector256.LoadUnsafe(ref right, at), ref a0, ref b0);
                    Accumulate(a, b, Vector256.LoadUnsafe(ref right, at + length), ref a1, ref b1);
                    Accumulate(a, b, Vector256.LoadUnsafe(ref right, at + 2 * length), ref a2, ref b2);
                    Accumulate(a, b, Vector256.LoadUnsafe(ref right, at + 3 * length), ref a3, ref b3);
                }

                upper += Totals(a0, a1, a2, a3);
                lower += Totals(b0, b1, b2, b3);
            }

            upper.CopyTo(products[(4 * row)..]);
            if (row + 1 < count)
            {
                lower.CopyTo(products[(4 * row + 4)..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        Vector256<byte> a, Vector256<byte> b, Vector256<sbyte> right, ref Vector256<short> aSum, ref Vector256<short> bSum)
    {
        aSum += Avx2.MultiplyAddAdjacent(a, right);
        bSum += Avx2.MultiplyAddAdjacent(b, right);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> Totals(Vector256<short> a, Vector256<short> b, Vector256<short> c, Vector256<short> d)
    {
        var one = Vector256<short>.One;
        var halves = Avx2.HorizontalAdd(
            Avx2.HorizontalAdd(Avx2.MultiplyAddAdjacent(a, one), Avx2.MultiplyAddAdjacent(b, one)),
            Avx2.HorizontalAdd(Avx2.MultiplyAddAdjacent(c, one), Avx2.MultiplyAddAdjacent(d, one)));
        return halves.GetLower() + halves.GetUpper();
    }

    private void Seal(int row)
    {
        var sketch = this[row];
        var sum = Vector128<short>.Zero;
        for (int at = 0; at < sketch.Length; at += 16)
        {
            var (lower, upper) = Vector128.Widen(Vector128.Create<sbyte>(sketch[at..]));
            sum += lower + upper;
        }

        sums[row] = Vector128.Sum(Vector128.WidenLower(sum) + Vector128.WidenUpper(sum));
    }
}
