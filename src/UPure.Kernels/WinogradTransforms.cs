using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;
using Lanes = System.Numerics.Vector<float>;

namespace UPure.Kernels;

/// <summary>
/// The transforms of F(4×4, 3×3) (Lavin and Gray, 2016): Y = Aᵀ[(G g Gᵀ) ⊙ (Bᵀ d B)]A. They interpolate at 0, ±1/√2, ±√2
/// and ∞, which rounds less than the paper's 0, ±1, ±2 and ∞. A tile is a table of pointers to its pixels' channels, and its
/// 36 transformed values lie one plane apart.
/// </summary>
internal static unsafe class WinogradTransforms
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
        float* half = stackalloc float[Points * Lanes.Count];
        for (nint at = 0; at < channels; at += Lanes.Count)
        {
            float** d = tile;
            for (float* row = half; d != tile + Points; d += 6, row += 6 * Lanes.Count)
            {
                InputLine(d[0] + at, d[1] + at, d[2] + at, d[3] + at, d[4] + at, d[5] + at, row, Lanes.Count);
            }

            for (nint column = 0, step = 6 * Lanes.Count; column < 6; column++)
            {
                float* h = half + column * Lanes.Count;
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
        float* half = stackalloc float[24 * Lanes.Count];
        for (nint at = 0; at < channels; at += Lanes.Count)
        {
            for (nint column = 0, step = 6 * Lanes.Count; column < 6; column++)
            {
                float* h = half + column * Lanes.Count;
                OutputLine(source + at + column * plane, 6 * plane, h, h + step, h + 2 * step, h + 3 * step);
            }

            float** y = tile;
            for (float* row = half; y != tile + 16; y += 4, row += 6 * Lanes.Count)
            {
                OutputLine(row, Lanes.Count, y[0] + at, y[1] + at, y[2] + at, y[3] + at);
            }
        }
    }

    /// <summary>A y Aᵀ of a 4×4 tile: the transpose of <see cref="Output"/>, for the filter's gradient.</summary>
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Spread(float** tile, int channels, float* target, nint plane)
    {
        float* half = stackalloc float[24 * Lanes.Count];
        for (nint at = 0; at < channels; at += Lanes.Count)
        {
            float** y = tile;
            for (float* row = half; y != tile + 16; y += 4, row += 6 * Lanes.Count)
            {
                SpreadLine(y[0] + at, y[1] + at, y[2] + at, y[3] + at, row, Lanes.Count);
            }

            for (nint column = 0, step = 6 * Lanes.Count; column < 6; column++)
            {
                float* h = half + column * Lanes.Count;
                SpreadLine(h, h + step, h + 2 * step, h + 3 * step, target + at + column * plane, 6 * plane);
            }
        }
    }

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
        Lanes d1 = Vector.Load(p1), d2 = Vector.Load(p2), d3 = Vector.Load(p3), d4 = Vector.Load(p4);
        Add(Vector.Load(p0) + d4, -2.5f, d2).Store(target);
        Pair(Add(d4, -2, d2), Near, Add(d3, -2, d1), target + step, step);
        Pair(Add(d4, -0.5f, d2), Far, Add(d3, -0.5f, d1), target + 3 * step, step);
        Add(Vector.Load(p5) + d1, -2.5f, d3).Store(target + 5 * step);
    }

    [MethodImpl(AggressiveInlining)]
    private static void OutputLine(float* m, nint step, float* y0, float* y1, float* y2, float* y3)
    {
        Lanes m1 = Vector.Load(m + step), m2 = Vector.Load(m + 2 * step);
        Lanes m3 = Vector.Load(m + 3 * step), m4 = Vector.Load(m + 4 * step);
        Lanes nearEven = m1 + m2, nearOdd = (m1 - m2) * Near, farEven = m3 + m4, farOdd = (m3 - m4) * Far;
        (Vector.Load(m) + nearEven + farEven).Store(y0);
        (nearOdd + farOdd).Store(y1);
        Add(farEven + farEven, 0.5f, nearEven).Store(y2);
        Add(Add(Vector.Load(m + 5 * step), 0.5f, nearOdd), 2, farOdd).Store(y3);
    }

    [MethodImpl(AggressiveInlining)]
    private static void SpreadLine(float* p0, float* p1, float* p2, float* p3, float* target, nint step)
    {
        Lanes y0 = Vector.Load(p0), y1 = Vector.Load(p1), y2 = Vector.Load(p2), y3 = Vector.Load(p3);
        y0.Store(target);
        Pair(Add(y0, 0.5f, y2), Near, Add(y1, 0.5f, y3), target + step, step);
        Pair(Add(y0, 2, y2), Far, Add(y1, 2, y3), target + 3 * step, step);
        y3.Store(target + 5 * step);
    }

    /// <summary>The values at a point and at its negative.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Pair(Lanes even, float point, Lanes odd, float* target, nint step)
    {
        Add(even, point, odd).Store(target);
        Add(even, -point, odd).Store(target + step);
    }

    [MethodImpl(AggressiveInlining)]
    private static Lanes Add(Lanes sum, float factor, Lanes values) => Vector.MultiplyAddEstimate(new Lanes(factor), values, sum);
}
