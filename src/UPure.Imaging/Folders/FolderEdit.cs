namespace UPure.Imaging;

/// <summary>What to do to a folder's images of one shape.</summary>
/// <param name="Apply">The edit.</param>
/// <param name="Identity">
/// Any text that changes whenever the edit does. A second run keeps only the files that were made under the same text.
/// </param>
public sealed record FolderEdit(ImageEdit Apply, string Identity)
{
    /// <summary>A spectral edit, rounded to the nearest grey level.</summary>
    public FolderEdit(SpectralEdit edit, string identity)
        : this((image, random) => edit.Apply(image, Quantizer.Round, random), identity)
    {
    }

    /// <summary>A last edit, such as cutout, that is made after fidelity has been measured.</summary>
    public ImageEdit? Occlusion { get; init; }
}
