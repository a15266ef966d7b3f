using System.Runtime.CompilerServices;
using UPure.Imaging;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static UPure.Kernels.LanesInMemory;

namespace UPure.Kernels;

/// <summary>
/// The transforms of F(4×4, 3×3) (Lavin and Gray, 2016): Y = Aᵀ[(G g Gᵀ) ⊙ (Bᵀ d B)]A. They interpolate at 0, ±1/√2, ±√2
/// and ∞, which rounds less than the paper's 0, ±1, ±2 and ∞. A tile is a table of pointers to its pixels' channels, and its
/// 36 transformed values lie one plane apart.
/// </summary>
internal static unsafe class WinogradTransforms<T>
    where T : struct, ILanes<T>
{
    public const int Points = 36;
    private const float Near = 0.70710678f;
    private const float Far = 1.41421356f;

    /// <summary>G ⊗ G: a row for each point, of 12 columns of which the first 9 are the filter's taps.</summary>
    public static float[] OfFilter { get; } = [.. Enumerable.Range(0, Points * 12).Select(
        index => index % 12 < 9 ? (float)(G(index / 12 / 6, index % 12 / 3) * G(index / 12 % 6, index % 12 % 3)) : 0)];

    /// <summary>Bᵀ d B of a 6×6 tile.</summary>
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Input(float** tile, int channels, float* target, nint plane)
    {
        float* room = stackalloc float[(Points + 1) * T.Count], half = Aligned(room);
        for (nint at = 0; at < channels; at += T.Count)
        {
            float** d = tile;
            for (float* row = half; d != tile + Points; d += 6, row += 6 * T.Count)
            {
                InputLine(d[0] + at, d[1] + at, d[2] + at, d[3] + at, d[4] + at, d[5] + at, row, T.Count);
            }

            for (nint column = 0, step = 6 * T.Count; column < 6; column++)
            {
                float* h = half + column * T.Count;
                InputLine(
                    h, h + step, h + 2 * step, h + 3 * step, h + 4 * step, h + 5 * step, target + at + column * plane, 6 * plane);
            }
        }
    }

    /// <summary>Aᵀ m A, into a 4×4 tile.</summary>
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Output(float* source, nint plane, int channels, float** tile)
    {
        float* room = stackalloc float[(24 + 1) * T.Count], half = Aligned(room);
        for (nint at = 0; at < channels; at += T.Count)
        {
            for (nint column = 0, step = 6 * T.Count; column < 6; column++)
            {
                float* h = half + column * T.Count;
                OutputLine(source + at + column * plane, 6 * plane, h, h + step, h + 2 * step, h + 3 * step);
            }

            float** y = tile;
            for (float* row = half; y != tile + 16; y += 4, row += 6 * T.Count)
            {
                OutputLine(row, T.Count, y[0] + at, y[1] + at, y[2] + at, y[3] + at);
            }
        }
    }

    /// <summary>A y Aᵀ of a 4×4 tile: the transpose of <see cref="Output"/>, for the filter's gradient.</summary>
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Spread(float** tile, int channels, float* target, nint plane)
    {
        float* room = stackalloc float[(24 + 1) * T.Count], half = Aligned(room);
        for (nint at = 0; at < channels; at += T.Count)
        {
            float** y = tile;
            for (float* row = half; y != tile + 16; y += 4, row += 6 * T.Count)
            {
                SpreadLine(y[0] + at, y[1] + at, y[2] + at, y[3] + at, row, T.Count);
            }

            for (nint column = 0, step = 6 * T.Count; column < 6; column++)
            {
                float* h = half + column * T.Count;
                SpreadLine(h, h + step, h + 2 * step, h + 3 * step, target + at + column * plane, 6 * plane);
            }
        }
    }

    // A vector that straddles two lines of the cache costs twice as much.
    [MethodImpl(AggressiveInlining)]
    private static float* Aligned(float* room) => (float*)((nint)(room + T.Count) & -(T.Count * sizeof(float)));

    // A finite point's powers, over the derivative there of the polynomial that has all five as roots.
    private static double G(int point, int tap)
    {
        ReadOnlySpan<double> finite = [0, Math.Sqrt(0.5), -Math.Sqrt(0.5), Math.Sqrt(2), -Math.Sqrt(2)];
        return point == 5
            ? tap == 2 ? 1 : 0
            : Math.Pow(finite[point], tap) / (5 * Math.Pow(finite[point], 4) - 7.5 * Math.Pow(finite[point], 2) + 1);
    }

    [MethodImpl(AggressiveInlining)]
    private static void InputLine(float* p0, float* p1, float* p2, float* p3, float* p4, float* p5, float* target, nint step)
    {
        T d1 = Load<T>(p1), d2 = Load<T>(p2), d3 = Load<T>(p3), d4 = Load<T>(p4);
        Add(Load<T>(p0) + d4, -2.5f, d2).Store(target);
        Pair(Add(d4, -2, d2), Near, Add(d3, -2, d1), target + step, step);
        Pair(Add(d4, -0.5f, d2), Far, Add(d3, -0.5f, d1), target + 3 * step, step);
        Add(Load<T>(p5) + d1, -2.5f, d3).Store(target + 5 * step);
    }

    [MethodImpl(AggressiveInlining)]
    private static void OutputLine(float* m, nint step, float* y0, float* y1, float* y2, float* y3)
    {
        T m1 = Load<T>(m + step), m2 = Load<T>(m + 2 * step);
        T m3 = Load<T>(m + 3 * step), m4 = Load<T>(m + 4 * step);
        T nearEven = m1 + m2, nearOdd = (m1 - m2) * T.Repeat(Near), farEven = m3 + m4, farOdd = (m3 - m4) * T.Repeat(Far);
        (Load<T>(m) + nearEven + farEven).Store(y0);
        (nearOdd + farOdd).Store(y1);
        Add(farEven + farEven, 0.5f, nearEven).Store(y2);
        Add(Add(Load<T>(m + 5 * step), 0.5f, nearOdd), 2, farOdd).Store(y3);
    }

    [MethodImpl(AggressiveInlining)]
    private static void SpreadLine(float* p0, float* p1, float* p2, float* p3, float* target, nint step)
    {
        T y0 = Load<T>(p0), y1 = Load<T>(p1), y2 = Load<T>(p2), y3 = Load<T>(p3);
        y0.Store(target);
        Pair(Add(y0, 0.5f, y2), Near, Add(y1, 0.5f, y3), target + step, step);
        Pair(Add(y0, 2, y2), Far, Add(y1, 2, y3), target + 3 * step, step);
        y3.Store(target + 5 * step);
    }

    /// <summary>The values at a point and at its negative.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Pair(T even, float point, T odd, float* target, nint step)
    {
        Add(even, point, odd).Store(target);
        Add(even, -point, odd).Store(target + step);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Add(T sum, float factor, T values) => sum.PlusProduct(T.Repeat(factor), values);
}
