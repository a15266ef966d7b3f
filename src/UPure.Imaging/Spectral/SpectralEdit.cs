namespace UPure.Imaging;

/// <summary>A change to the spectrum of images of one shape.</summary>
public abstract class SpectralEdit
{
    /// <summary>Edits one image in place. Many threads call it at once.</summary>
    public abstract void Apply(Span<byte> image, Quantizer quantizer, RandomStream random);
}
