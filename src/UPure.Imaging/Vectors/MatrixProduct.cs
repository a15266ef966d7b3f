using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// The product of small matrices, in tiles of up to twelve vectors that stay in registers. Each entry is summed in the same order
/// at every vector width. A tile that overhangs the last row repeats that row.
/// </summary>
internal static class MatrixProduct
{
    /// <summary>The rows of <paramref name="right"/> and <paramref name="product"/> must be padded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(in Matrix left, in Matrix right, in Matrix product, int rows, int depth, int columns)
    {
        if (WideLanes.IsSupported)
        {
            Multiply<WideLanes>(left, right, product, rows, depth, columns);
        }
        else
        {
            Multiply<PortableLanes>(left, right, product, rows, depth, columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply<T>(in Matrix left, in Matrix right, in Matrix product, int rows, int depth, int columns)
        where T : struct, ILanes<T>
    {
        int column = 0, tall = rows / 12 * 12;
        for (; column + T.Count < columns; column += 2 * T.Count)
        {
            SixRows<T>(left, right.From(0, column), product.From(0, column), tall, depth);
            FourRows<T>(left.From(tall), right.From(0, column), product.From(tall, column), rows - tall - 1, depth);
        }

        if (column < columns)
        {
            EightNarrowRows<T>(left, right.From(0, column), product.From(0, column), rows - 1, depth);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SixRows<T>(in Matrix left, in Matrix right, in Matrix product, nint rows, nint depth)
        where T : struct, ILanes<T>
    {
        for (nint row = 0; row < rows; row += 6)
        {
            ref float a = ref left[row], b = ref left[row + 1], c = ref left[row + 2];
            ref float d = ref left[row + 3], e = ref left[row + 4], f = ref left[row + 5], term = ref right[0];
            T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default;
            T d0 = default, d1 = default, e0 = default, e1 = default, f0 = default, f1 = default;
            for (nint k = 0, at = 0, stride = right.Stride; k < depth; k++, at += stride)
            {
                T first = T.Load(term, at), second = T.Load(term, at + T.Count);
                Accumulate(Unsafe.Add(ref a, k), first, second, ref a0, ref a1);
                Accumulate(Unsafe.Add(ref b, k), first, second, ref b0, ref b1);
                Accumulate(Unsafe.Add(ref c, k), first, second, ref c0, ref c1);
                Accumulate(Unsafe.Add(ref d, k), first, second, ref d0, ref d1);
                Accumulate(Unsafe.Add(ref e, k), first, second, ref e0, ref e1);
                Accumulate(Unsafe.Add(ref f, k), first, second, ref f0, ref f1);
            }

            Store(a0, a1, ref product[row]);
            Store(b0, b1, ref product[row + 1]);
            Store(c0, c1, ref product[row + 2]);
            Store(d0, d1, ref product[row + 3]);
            Store(e0, e1, ref product[row + 4]);
            Store(f0, f1, ref product[row + 5]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourRows<T>(in Matrix left, in Matrix right, in Matrix product, nint lastRow, nint depth)
        where T : struct, ILanes<T>
    {
        for (nint row = 0; row <= lastRow; row += 4)
        {
            nint row1 = Math.Min(row + 1, lastRow), row2 = Math.Min(row + 2, lastRow), row3 = Math.Min(row + 3, lastRow);
            ref float a = ref left[row], b = ref left[row1], c = ref left[row2], d = ref left[row3], term = ref right[0];
            T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
            for (nint k = 0, at = 0, stride = right.Stride; k < depth; k++, at += stride)
            {
                T first = T.Load(term, at), second = T.Load(term, at + T.Count);
                Accumulate(Unsafe.Add(ref a, k), first, second, ref a0, ref a1);
                Accumulate(Unsafe.Add(ref b, k), first, second, ref b0, ref b1);
                Accumulate(Unsafe.Add(ref c, k), first, second, ref c0, ref c1);
                Accumulate(Unsafe.Add(ref d, k), first, second, ref d0, ref d1);
            }

            Store(a0, a1, ref product[row]);
            Store(b0, b1, ref product[row1]);
            Store(c0, c1, ref product[row2]);
            Store(d0, d1, ref product[row3]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EightNarrowRows<T>(in Matrix left, in Matrix right, in Matrix product, nint lastRow, nint depth)
        where T : struct, ILanes<T>
    {
        for (nint row = 0; row <= lastRow; row += 8)
        {
            ref float a = ref left[row], b = ref left[Math.Min(row + 1, lastRow)];
            ref float c = ref left[Math.Min(row + 2, lastRow)], d = ref left[Math.Min(row + 3, lastRow)];
            ref float e = ref left[Math.Min(row + 4, lastRow)], f = ref left[Math.Min(row + 5, lastRow)];
            ref float g = ref left[Math.Min(row + 6, lastRow)], h = ref left[Math.Min(row + 7, lastRow)], term = ref right[0];
            T a0 = default, b0 = default, c0 = default, d0 = default, e0 = default, f0 = default, g0 = default, h0 = default;
            for (nint k = 0, at = 0, stride = right.Stride; k < depth; k++, at += stride)
            {
                var first = T.Load(term, at);
                a0.AddProduct(T.Repeat(Unsafe.Add(ref a, k)), first);
                b0.AddProduct(T.Repeat(Unsafe.Add(ref b, k)), first);
                c0.AddProduct(T.Repeat(Unsafe.Add(ref c, k)), first);
                d0.AddProduct(T.Repeat(Unsafe.Add(ref d, k)), first);
                e0.AddProduct(T.Repeat(Unsafe.Add(ref e, k)), first);
                f0.AddProduct(T.Repeat(Unsafe.Add(ref f, k)), first);
                g0.AddProduct(T.Repeat(Unsafe.Add(ref g, k)), first);
                h0.AddProduct(T.Repeat(Unsafe.Add(ref h, k)), first);
            }

            a0.Store(ref product[row], 0);
            b0.Store(ref product[Math.Min(row + 1, lastRow)], 0);
            c0.Store(ref product[Math.Min(row + 2, lastRow)], 0);
            d0.Store(ref product[Math.Min(row + 3, lastRow)], 0);
            e0.Store(ref product[Math.Min(row + 4, lastRow)], 0);
            f0.Store(ref product[Math.Min(row + 5, lastRow)], 0);
            g0.Store(ref product[Math.Min(row + 6, lastRow)], 0);
            h0.Store(ref product[Math.Min(row + 7, lastRow)], 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate<T>(float factor, T first, T second, ref T firstSum, ref T secondSum)
        where T : struct, ILanes<T>
    {
        var factors = T.Repeat(factor);
        firstSum.AddProduct(factors, first);
        secondSum.AddProduct(factors, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(T first, T second, ref float row)
        where T : struct, ILanes<T>
    {
        first.Store(ref row, 0);
        second.Store(ref row, T.Count);
    }
}
