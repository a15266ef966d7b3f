namespace UPure.Theory;

/// <summary>The size of a rectangle, in pixels.</summary>
/// <param name="Height">Rows.</param>
/// <param name="Width">Columns.</param>
public readonly record struct Extent(int Height, int Width)
{
    /// <summary>The number of pixels.</summary>
    public long Area => (long)Height * Width;

    /// <summary>A square with this side.</summary>
    public static Extent Square(int side) => new(side, side);

    /// <summary>Whether <paramref name="other"/> fits inside, without being turned.</summary>
    public bool Holds(Extent other) => other.Height <= Height && other.Width <= Width;
}
