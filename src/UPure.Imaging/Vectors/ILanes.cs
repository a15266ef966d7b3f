namespace UPure.Imaging;

/// <summary>
/// A vector of floats, so that one kernel serves every processor. <see cref="System.Numerics.Vector{T}"/> alone would not do:
/// the runtime keeps it at 256 bits on processors that have 512.
/// </summary>
internal interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf Repeat(float value);

    /// <summary>Lane by lane, left &gt; right ? then : otherwise.</summary>
    static abstract TSelf IfGreater(TSelf left, TSelf right, TSelf then, TSelf otherwise);

    /// <summary>In place: for a returned sum, the JIT overwrites a factor, and then copies and spills.</summary>
    void AddProduct(TSelf left, TSelf right);

    static abstract TSelf Load(in float source, nint offset);

    static abstract TSelf Load(in byte source, nint offset);

    void Store(ref float target, nint offset);

    /// <summary>Truncates toward zero and keeps the low eight bits.</summary>
    void Store(ref byte target, nint offset);

    /// <summary>The nearest whole numbers within 0–255.</summary>
    TSelf NearestLevel();
}
