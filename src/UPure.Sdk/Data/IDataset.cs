using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>A source of labeled and unlabeled images. The host chooses which training images keep their labels.</summary>
public interface IDataset
{
    /// <summary>The images' shape, if it is known without reading a file.</summary>
    ImageShape? Shape => null;

    /// <summary>The class names in label order, if they are known without reading a file.</summary>
    IReadOnlyList<string>? Classes => null;

    /// <summary>The default of <c>training.flip</c>: false where a mirrored image may be of another class.</summary>
    bool AllowsFlip => true;

    /// <summary>Reads the data. Throws <see cref="InputException"/> for a missing or broken file.</summary>
    DatasetContent Load(PluginContext context);
}

/// <summary>A loaded data set.</summary>
/// <param name="Classes">The class names in label order.</param>
/// <param name="Train">The training split. All of it joins the unlabeled pool, and some of it keeps its labels.</param>
/// <param name="Test">The test split.</param>
public sealed record DatasetContent(IReadOnlyList<string> Classes, LabeledImages Train, LabeledImages Test)
{
    /// <summary>Further images for the pool, whose classes nobody knows.</summary>
    public IReadOnlyImageSet? Unlabeled { get; init; }

    /// <summary>Sentences on how the files were read, such as which part is the test set. The host shows and keeps them.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Sentences on what was left out or may be a mistake, each with its remedy. The host shows and keeps them.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
