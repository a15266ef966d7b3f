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
}
