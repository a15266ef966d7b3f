namespace UPure.Imaging;

/// <summary>The size of an image. Its bytes are planar: channel after channel, each row after row.</summary>
/// <param name="Channels">1 for grey, 3 for red, green and blue.</param>
/// <param name="Height">Rows.</param>
/// <param name="Width">Columns.</param>
public readonly record struct ImageShape(int Channels, int Height, int Width)
{
    /// <summary>Bytes in one channel.</summary>
    public int PlaneSize => Height * Width;

    /// <summary>Bytes in the whole image.</summary>
    public int Size => Channels * PlaneSize;

    /// <summary>The smaller of height and width.</summary>
    public int ShorterSide => Math.Min(Height, Width);

    /// <inheritdoc/>
    public override string ToString() => $"{Width}×{Height} {(Channels == 1 ? "grey" : "colour")}";
}
