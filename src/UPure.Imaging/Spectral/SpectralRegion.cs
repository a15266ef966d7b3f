namespace UPure.Imaging;

/// <summary>Which high frequencies of the DCT are edited.</summary>
public enum RegionKind
{
    /// <summary>The bottom-right τ×τ block, as in the paper.</summary>
    Corner,

    /// <summary>The last τ rows and the last τ columns.</summary>
    Band,
}

/// <summary>The DCT coefficients to edit in images of one shape.</summary>
/// <param name="Shape">The images' shape.</param>
/// <param name="Kind">Corner or band.</param>
/// <param name="Tau">The block's side or the band's thickness, from 1 to the shorter side.</param>
public readonly record struct SpectralRegion(ImageShape Shape, RegionKind Kind, int Tau)
{
    /// <summary>The number of coefficients in one channel.</summary>
    public int Count => Kind == RegionKind.Corner ? Tau * Tau : Tau * (Shape.Height + Shape.Width - Tau);

    /// <summary>The number of rows of the spectrum that the region touches; they are the last ones.</summary>
    internal int Rows => Kind == RegionKind.Corner ? Tau : Shape.Height;

    /// <summary>The rectangles that make up the region, from the top.</summary>
    internal RegionBlock[] Blocks() => Kind == RegionKind.Corner
        ? [new(0, Tau, Tau, 0)]
        : [new(0, Rows - Tau, Tau, 0), new(Rows - Tau, Tau, Shape.Width, (Rows - Tau) * Tau)];
}

/// <summary>A rectangle of coefficients that reaches the spectrum's right edge.</summary>
/// <param name="FirstRow">Its top, counted from the region's top.</param>
/// <param name="Rows">Its height.</param>
/// <param name="Columns">Its width.</param>
/// <param name="Offset">Where it starts in the list of the region's coefficients.</param>
internal readonly record struct RegionBlock(int FirstRow, int Rows, int Columns, int Offset)
{
    public Matrix In(Span<float> coefficients) => new(coefficients.Slice(Offset, Rows * Columns), Columns);
}
