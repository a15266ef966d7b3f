using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>
/// A defense that stands before a trained network. The options <c>clean_source</c> and <c>clean_share</c> choose its data.
/// </summary>
public interface IInputGuard
{
    /// <summary>Looks at the network and the clean images, without changing them, and says how to treat a test image.</summary>
    Guarding Fit(GuardContext context);
}

/// <summary>What a guard may see before the first test image comes.</summary>
public sealed class GuardContext : DefenseContext
{
    /// <summary>The trained network, which may have a backdoor, in evaluation mode.</summary>
    public required Network Network { get; init; }

    /// <summary>The number of classes.</summary>
    public int Classes => (int)Network.Head.weight.size(0);

    /// <summary>Clean, labeled training images.</summary>
    public required LabeledImages Clean { get; init; }

    /// <summary>Turns images into the network's input.</summary>
    public required InputEncoder Encoder { get; init; }
}

/// <summary>A fitted guard: an edit, a score, or both. An image's result depends on that image and its stream alone.</summary>
public sealed class Guarding
{
    /// <summary>
    /// A finite number for each image of a batch, as it arrives; the higher, the more suspect. The second argument gives the
    /// stream of each index in the batch.
    /// </summary>
    public Func<IReadOnlyImageSet, Func<int, RandomStream>, IEnumerable<double>>? Score { get; init; }

    /// <summary>What is done to images before the network sees them.</summary>
    public Purification? Edit { get; init; }

    /// <summary>The most images in one call.</summary>
    internal int Batch { get; init; } = 256;
}
