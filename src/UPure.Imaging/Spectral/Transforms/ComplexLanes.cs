using System.Numerics;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>One complex number in each lane of a vector.</summary>
internal readonly record struct ComplexLanes(Vector<float> Real, Vector<float> Imaginary)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes left, ComplexLanes right) =>
        new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes left, ComplexLanes right) =>
        new(left.Real - right.Real, left.Imaginary - right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Times(float real, float imaginary) =>
        new(Real * real - Imaginary * imaginary, Real * imaginary + Imaginary * real);
}
