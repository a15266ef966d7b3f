namespace UPure.Imaging;

/// <summary>How real values become bytes after the inverse DCT.</summary>
public enum Quantizer
{
    /// <summary>Round to the nearest level and clip to 0–255.</summary>
    Round,

    /// <summary>Truncate toward zero and wrap modulo 256, as the code of the paper's authors does.</summary>
    Wrap,
}
