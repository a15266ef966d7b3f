using System.Numerics;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// Normal draws as a pure function of a key and a position, so that vectors of any width and a GPU's threads all get the same
/// numbers. In each run of 32 positions, the i-th and the (16 + i)-th are one Box–Muller pair, made from hashes of the former.
/// </summary>
internal static class GaussianNoise
{
    public const int Pairs = 16;

    // The multipliers of Wellons's "lowbias32" hash.
    public const uint FirstMultiplier = 0x7FEB352D;
    public const uint SecondMultiplier = 0x846CA68B;

    /// <summary>The distance between the uniform numbers that 24 bits give.</summary>
    public const float Step = 1f / (1 << 24);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(ulong key, float sigma, Span<float> noise)
    {
        int whole = noise.Length & -(2 * Pairs);
        FillRuns(key, sigma, 0, noise[..whole]);
        if (whole < noise.Length)
        {
            using var last = new Scratch<float>(2 * Pairs);
            FillRuns(key, sigma, whole, last.Span);
            last.Span[..(noise.Length - whole)].CopyTo(noise[whole..]);
        }
    }

    // Short passes let the processor overlap many vectors; one long chain of dependent steps would not.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillRuns(ulong key, float sigma, int start, Span<float> noise)
    {
        Vector<uint> low = new((uint)key + (uint)start), high = new((uint)(key >> 32));
        for (int at = 0; at < noise.Length; at = NextPairs(at))
        {
            var seed = Hash(low + new Vector<uint>((uint)at) + Vector<uint>.Indices);
            ((Vector.ConvertToSingle((Vector<int>)(Hash(seed ^ high) >> 8)) + Vector<float>.One) * Step).CopyTo(noise[at..]);
            ((Vector<float>)Hash(~seed + high)).CopyTo(noise[(at + Pairs)..]);
        }

        for (int at = 0; at < noise.Length; at = NextPairs(at))
        {
            (Vector.SquareRoot(Vector.Abs(2 * Log(new(noise[at..])))) * sigma).CopyTo(noise[at..]);
        }

        for (int at = 0; at < noise.Length; at = NextPairs(at))
        {
            // The high bits give an angle in the right half of the circle, and the lowest bit mirrors it.
            Vector<float> radius = new(noise[at..]);
            var bits = (Vector<int>)new Vector<float>(noise[(at + Pairs)..]);
            var (sine, cosine) = SinCos(Vector.ConvertToSingle(bits >> 8) * (MathF.PI * Step));
            ((radius * cosine) ^ (Vector<float>)(bits << 31)).CopyTo(noise[at..]);
            (radius * sine).CopyTo(noise[(at + Pairs)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextPairs(int at) => at + Vector<float>.Count + ((at + Vector<float>.Count) & Pairs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Hash(Vector<uint> value)
    {
        value = (value ^ (value >> 16)) * FirstMultiplier;
        value = (value ^ (value >> 15)) * SecondMultiplier;
        return value ^ (value >> 16);
    }

    /// <summary>Splits off a power of two, leaving m in [√½, √2), and sums the series of 2 artanh((m − 1) / (m + 1)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Log(Vector<float> value)
    {
        const int RootOfHalfBits = 0x3F3504F3;
        var exponent = ((Vector<int>)value - new Vector<int>(RootOfHalfBits)) >> 23;
        var mantissa = (Vector<float>)((Vector<int>)value - (exponent << 23));
        Vector<float> ratio = (mantissa - Vector<float>.One) / (mantissa + Vector<float>.One), square = ratio * ratio;
        var series = Horner(Horner(Horner(new(2f / 7), square, 2f / 5), square, 2f / 3), square, 2);
        return Vector.MultiplyAddEstimate(Vector.ConvertToSingle(exponent), new(0.69314718f), series * ratio);
    }

    /// <summary>Taylor series, good to single precision for angles within ±π/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> Sine, Vector<float> Cosine) SinCos(Vector<float> angle)
    {
        var square = angle * angle;
        var sine = Horner(Horner(Horner(new(-1f / 39916800), square, 1f / 362880), square, -1f / 5040), square, 1f / 120);
        var cosine = Horner(Horner(Horner(new(-1f / 3628800), square, 1f / 40320), square, -1f / 720), square, 1f / 24);
        return (angle * Horner(Horner(sine, square, -1f / 6), square, 1), Horner(Horner(cosine, square, -1f / 2), square, 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Horner(Vector<float> sum, Vector<float> variable, float coefficient) =>
        Vector.MultiplyAddEstimate(sum, variable, new(coefficient));
}
