using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>A defense that scores the unlabeled images before training. The host drops the most suspect; see <c>drop</c>.</summary>
public interface IPoolFilter
{
    /// <summary>Whether the host is to train <see cref="FilterContext.Network"/> first.</summary>
    bool NeedsModel => false;

    /// <summary>False spares its stage libtorch and a GPU.</summary>
    bool UsesTorch => true;

    /// <summary>Scores every image of the pool. The host stores the scores, so this runs once.</summary>
    Suspicion Score(FilterContext context);
}

/// <summary>What a filter may see.</summary>
public sealed class FilterContext : DefenseContext
{
    /// <summary>The unlabeled images, of which some may be poisoned.</summary>
    public required IReadOnlyImageSet Pool { get; init; }

    /// <summary>The labeled images, which are clean.</summary>
    public required LabeledImages Labeled { get; init; }

    /// <summary>The number of classes.</summary>
    public required int Classes { get; init; }

    /// <summary>Turns images into a network's input, on the job's device.</summary>
    public required InputEncoder Encoder { get; init; }

    /// <summary>The job's model, trained on this pool with no further defense, in evaluation mode.</summary>
    public Network Network
    {
        get => field ?? throw new InvalidOperationException("There is no model. Add 'public bool NeedsModel => true;'.");
        init;
    }

    /// <summary>Makes an untrained network of the same model, for the caller to dispose.</summary>
    public Func<RandomStream, Network> NewNetwork
    {
        get => field ?? throw new InvalidOperationException("There is no model. Add 'public bool NeedsModel => true;'.");
        init;
    }
}

/// <summary>What a filter found.</summary>
/// <param name="scores">A finite number for each image of the pool; the higher, the more suspect.</param>
public sealed class Suspicion(IReadOnlyList<double> scores)
{
    /// <summary>A number for each image of the pool.</summary>
    public IReadOnlyList<double> Scores => scores;

    /// <summary>The method's own rule: images that score above it are dropped, unless the user sets <c>drop</c>.</summary>
    public double? Threshold { get; init; }
}
