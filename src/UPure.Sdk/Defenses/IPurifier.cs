using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>A defense that edits the unlabeled pool before training.</summary>
public interface IPurifier
{
    /// <summary>Whether fitting is a stage of its own, which stores what <see cref="StepContext.Once"/> returns.</summary>
    bool StoresFit => false;

    /// <summary>Looks at the data once, without changing it, and says how to edit an image.</summary>
    Purification Fit(PurifierContext context);
}

/// <summary>What a defense may see before training.</summary>
public sealed class PurifierContext : DefenseContext
{
    /// <summary>The unlabeled images, of which some may be poisoned.</summary>
    public required IReadOnlyImageSet Pool { get; init; }

    /// <summary>The labeled images, which are clean.</summary>
    public required LabeledImages Labeled { get; init; }

    /// <summary>Runs spectral edits on the device that the user chose.</summary>
    public required IImageEngine Engine { get; init; }

    /// <summary>Where to put tensors: <c>cpu</c> or <c>cuda:N</c>.</summary>
    public string Device { get; init; } = "cpu";
}
