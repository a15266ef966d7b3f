using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace UPure.Imaging;

/// <summary>As many floats as <see cref="Vector{T}"/> holds: eight with AVX2, four on Arm.</summary>
internal struct PortableLanes(Vector<float> values) : ILanes<PortableLanes>
{
    private Vector<float> values = values;

    public static int Count => Vector<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator +(PortableLanes left, PortableLanes right) => new(left.values + right.values);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes left, PortableLanes right) => new(left.values - right.values);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes operator *(PortableLanes left, PortableLanes right) => new(left.values * right.values);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes IfGreater(PortableLanes left, PortableLanes right, PortableLanes then, PortableLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.GreaterThan<float>(left.values, right.values), then.values, otherwise.values));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Repeat(float value) => new(new Vector<float>(value));

    [MethodImpl(AggressiveInlining)]
    public void AddProduct(PortableLanes left, PortableLanes right) =>
        values = Vector.MultiplyAddEstimate(left.values, right.values, values);

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Load(in float source, nint offset) => new(Vector.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(AggressiveInlining)]
    public static PortableLanes Load(in byte source, nint offset) => new(Vector.ConvertToSingle(Levels.Load(in source, offset)));

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(ref float target, nint offset) => values.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(ref byte target, nint offset) =>
        Levels.Store(Vector.ConvertToInt32Native(values), ref target, offset);

    [MethodImpl(AggressiveInlining)]
    public readonly PortableLanes NearestLevel() =>
        new(Vector.ClampNative(Vector.Round(values), default, new Vector<float>(255f)));
}
