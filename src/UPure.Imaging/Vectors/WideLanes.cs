using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace UPure.Imaging;

/// <summary>Sixteen floats in an AVX-512 register.</summary>
internal struct WideLanes(Vector512<float> values) : ILanes<WideLanes>
{
    private Vector512<float> values = values;

    public static bool IsSupported => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(AggressiveInlining)]
    public static WideLanes operator +(WideLanes left, WideLanes right) => new(left.values + right.values);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes operator -(WideLanes left, WideLanes right) => new(left.values - right.values);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes operator *(WideLanes left, WideLanes right) => new(left.values * right.values);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes IfGreater(WideLanes left, WideLanes right, WideLanes then, WideLanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(left.values, right.values), then.values, otherwise.values));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Repeat(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public void AddProduct(WideLanes left, WideLanes right) =>
        values = Vector512.MultiplyAddEstimate(left.values, right.values, values);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Load(in float source, nint offset) => new(Vector512.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes Load(in byte source, nint offset) =>
        new(Vector512.ConvertToSingle(Avx512F.ConvertToVector512Int32(Vector128.LoadUnsafe(in source, (nuint)offset))));

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(ref float target, nint offset) => values.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(ref byte target, nint offset) =>
        Avx512F.ConvertToVector128Byte(Vector512.ConvertToInt32Native(values)).StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(AggressiveInlining)]
    public readonly WideLanes NearestLevel() =>
        new(Vector512.ClampNative(Vector512.Round(values), default, Vector512.Create(255f)));
}
