using System.Numerics;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// Convolves several signals at once with a fixed kernel by radix-2 Fourier transforms. The forward transform leaves the
/// spectrum in bit-reversed order and the inverse takes it so, which saves sorting; recursion keeps the halves in cache.
/// </summary>
internal sealed class Convolution
{
    // The roots of unity for halves of n values stand at n to 2n − 1.
    private readonly (float Real, float Imaginary)[] roots;
    private readonly (float Real, float Imaginary)[] kernelSpectrum;

    /// <param name="inputs">The signal's length.</param>
    /// <param name="outputs">How many results are wanted.</param>
    /// <param name="kernel">The weight of input i in output j, as a function of j − i.</param>
    public Convolution(int inputs, int outputs, Func<int, Complex> kernel)
    {
        Size = (int)BitOperations.RoundUpToPowerOf2((uint)(inputs + outputs - 1));
        roots = new (float, float)[Size];
        for (int index = 1; index < Size; index++)
        {
            int half = 1 << BitOperations.Log2((uint)index);
            var (sine, cosine) = double.SinCosPi((double)(half - index) / half);
            roots[index] = ((float)cosine, (float)sine);
        }

        var taps = new ComplexLanes[Size];
        for (int lag = 1 - inputs; lag < outputs; lag++)
        {
            var tap = kernel(lag) / Size;
            taps[lag & (Size - 1)] = new(new((float)tap.Real), new((float)tap.Imaginary));
        }

        Forward(taps);
        kernelSpectrum = [.. taps.Select(tap => (tap.Real[0], tap.Imaginary[0]))];
    }

    /// <summary>The length to which signals are padded with zeros.</summary>
    public int Size { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<ComplexLanes> signals)
    {
        Forward(signals);
        for (int index = 0; index < signals.Length; index++)
        {
            signals[index] = signals[index].Times(kernelSpectrum[index].Real, kernelSpectrum[index].Imaginary);
        }

        Inverse(signals);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(Span<ComplexLanes> values)
    {
        int half = values.Length / 2;
        Span<ComplexLanes> low = values[..half], high = values.Slice(half, half);
        var turns = roots.AsSpan(half, half);
        for (int index = 0; index < half; index++)
        {
            ComplexLanes first = low[index], second = high[index];
            low[index] = first + second;
            high[index] = (first - second).Times(turns[index].Real, turns[index].Imaginary);
        }

        if (half > 1)
        {
            Forward(low);
            Forward(high);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Inverse(Span<ComplexLanes> values)
    {
        int half = values.Length / 2;
        Span<ComplexLanes> low = values[..half], high = values.Slice(half, half);
        if (half > 1)
        {
            Inverse(low);
            Inverse(high);
        }

        var turns = roots.AsSpan(half, half);
        for (int index = 0; index < half; index++)
        {
            ComplexLanes first = low[index], second = high[index].Times(turns[index].Real, -turns[index].Imaginary);
            low[index] = first + second;
            high[index] = first - second;
        }
    }
}
