using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>A fitted defense. An image's result depends on that image and its stream alone.</summary>
/// <param name="apply">Edits a batch in place; its second argument gives the stream of each index in the batch.</param>
public sealed class Purification(Action<ImageSet, Func<int, RandomStream>> apply)
{
    /// <summary>A last edit, such as cutout, that is made after fidelity has been measured.</summary>
    public ImageEdit? Occlusion { get; init; }

    /// <summary>Set for a purifier that gives the whole purified pool, and cannot be asked about other images.</summary>
    internal IReadOnlyImageSet? Replacement { get; private init; }

    internal static Purification Replacing(IReadOnlyImageSet pool) =>
        new((_, _) => throw new InvalidOperationException("This purifier works only in an experiment.")) { Replacement = pool };

    /// <summary>Edits the images one by one, on all threads.</summary>
    public static Purification PerImage(ImageEdit edit) => new((images, randomOf) => images.EditEach(edit, randomOf));

    /// <summary>Edits a batch in place.</summary>
    public void Apply(ImageSet images, Func<int, RandomStream> randomOf) => apply(images, randomOf);
}
