using System.Numerics;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>Squared error and SSIM of two images. The sums under each window are whole numbers, so nothing cancels.</summary>
internal static class Similarity
{
    public static void CheckPairs(IReadOnlyImageSet originals, IReadOnlyImageSet changed)
    {
        if (originals.Shape != changed.Shape || originals.Count != changed.Count)
        {
            throw new ArgumentException(
                $"Cannot pair {originals.Count} images of {originals.Shape} with {changed.Count} of {changed.Shape}.",
                nameof(changed));
        }
    }

    public static ImageFidelity Compare(ReadOnlySpan<byte> original, ReadOnlySpan<byte> changed, ImageShape shape)
    {
        shape.Check(original);
        shape.Check(changed);
        var window = SsimWindow.For(shape);
        double ssim = 0;
        for (int start = 0; start < shape.Size; start += shape.PlaneSize)
        {
            ssim += SsimSum(original.Slice(start, shape.PlaneSize), changed.Slice(start, shape.PlaneSize), shape.Width, window);
        }

        return new((double)SquaredError(original, changed) / shape.Size, ssim / window.PlacesIn(shape));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long SquaredError(ReadOnlySpan<byte> x, ReadOnlySpan<byte> y)
    {
        long sum = 0;
        int pixel = 0;
        for (; pixel + Vector<byte>.Count <= x.Length; pixel += Vector<byte>.Count)
        {
            Vector<byte> first = new(x[pixel..]), second = new(y[pixel..]);
            Vector.Widen(Vector.Max(first, second) - Vector.Min(first, second), out var low, out var high);
            Vector<uint> lowSquares = (Vector<uint>)(low * low), highSquares = (Vector<uint>)(high * high), half = new(0xFFFF);
            sum += Vector.Sum((lowSquares & half) + (lowSquares >> 16) + (highSquares & half) + (highSquares >> 16));
        }

        for (; pixel < x.Length; pixel++)
        {
            sum += (x[pixel] - y[pixel]) * (x[pixel] - y[pixel]);
        }

        return sum;
    }

    /// <summary>Keeps each column's sums over the window's rows, and slides them down the plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SsimSum(ReadOnlySpan<byte> x, ReadOnlySpan<byte> y, int width, SsimWindow window)
    {
        // Rows are summed down a band at a time: reading sums across just after writing them would stall the processor.
        const int Band = 32;
        int side = window.Side, places = width - side + 1, rows = x.Length / width - side + 1;
        int stride = Matrix.Staggered(width), size = (Band + 1) * stride;
        using var scratch = new Scratch<int>(3 * size);
        Span<int> levels = scratch.Span[..size], squares = scratch.Span.Slice(size, size), products = scratch.Span[(2 * size)..];
        double sum = 0;
        for (int top = 0; top < rows; top += Band)
        {
            int band = Math.Min(Band, rows - top);
            for (int column = 0; column < width; column += Vector<int>.Count)
            {
                Sums down = default;
                for (int row = 1 - side, pixel = top * width + column; row < band; row++, pixel += width)
                {
                    down += Sums.Of(x, y, pixel);
                    if (row >= 0)
                    {
                        down.Store(levels, squares, products, row * stride + column);
                        down -= Sums.Of(x, y, pixel - (side - 1) * width);
                    }
                }
            }

            for (int column = 0; column < places; column += Vector<int>.Count)
            {
                // Lanes past the last place read leftovers, and are dropped below.
                Vector<float> total = default;
                for (int at = column; at < band * stride; at += stride)
                {
                    var inWindow = new Sums(Across(levels, at, side), Across(squares, at, side), Across(products, at, side));
                    total += inWindow.Ssim(window);
                }

                var fits = Vector.LessThan(Vector<int>.Indices, new(places - column));
                Vector.Widen(total & (Vector<float>)fits, out var low, out var high);
                sum += Vector.Sum(low + high);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Across(Span<int> sums, int at, int side)
    {
        ref int first = ref sums[at];
        var sum = Vector.LoadUnsafe(ref first);
        for (nuint offset = 1; offset < (nuint)side; offset += 2)
        {
            sum += Vector.LoadUnsafe(ref first, offset) + Vector.LoadUnsafe(ref first, offset + 1);
        }

        return sum;
    }

    /// <summary>Σx and Σy in the two halves of one integer, Σ(x² + y²), and Σxy.</summary>
    private readonly record struct Sums(Vector<int> Pairs, Vector<int> Squares, Vector<int> Products)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Sums operator +(Sums a, Sums b) => new(a.Pairs + b.Pairs, a.Squares + b.Squares, a.Products + b.Products);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Sums operator -(Sums a, Sums b) => new(a.Pairs - b.Pairs, a.Squares - b.Squares, a.Products - b.Products);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Sums Of(ReadOnlySpan<byte> original, ReadOnlySpan<byte> changed, int pixel)
        {
            Vector<int> x = Levels.Load(original, pixel), y = Levels.Load(changed, pixel);
            return new(x | (y << 16), x * x + y * y, x * y);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(Span<int> pairs, Span<int> squares, Span<int> products, int at)
        {
            Pairs.StoreUnsafe(ref pairs[at]);
            Squares.StoreUnsafe(ref squares[at]);
            Products.StoreUnsafe(ref products[at]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Ssim(SsimWindow window)
        {
            Vector<int> x = Pairs & new Vector<int>(0xFFFF), y = Pairs >> 16, crossed = x * y, squared = x * x + y * y;
            Vector<float> c1 = new(window.MeanConstant), c2 = new(window.VarianceConstant);
            var means = Vector.ConvertToSingle(crossed << 1) + c1;
            var covariance = Vector.ConvertToSingle((Products * window.Area - crossed) << 1) + c2;
            var squaredMeans = Vector.ConvertToSingle(squared) + c1;
            var variances = Vector.ConvertToSingle(Squares * window.Area - squared) + c2;
            return means * covariance / (squaredMeans * variances);
        }
    }
}
