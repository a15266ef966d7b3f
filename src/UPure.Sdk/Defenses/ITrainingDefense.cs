using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>A defense that changes how the network learns.</summary>
public interface ITrainingDefense
{
    /// <summary>The algorithm to train with in place of the job's own. A resumed training calls this again.</summary>
    IAlgorithm Wrap(IAlgorithm algorithm, TrainingDefenseContext context);

    /// <summary>An edit that the method makes to each unlabeled image before any augmentation, if there is one.</summary>
    ImageEdit? Preparation(ImageShape shape) => null;
}

/// <summary>What a defense may see during training.</summary>
public sealed class TrainingDefenseContext : DefenseContext
{
    /// <summary>The unlabeled images, in the order of <see cref="TrainingStep.PoolIndices"/>. Some may be poisoned.</summary>
    public required IReadOnlyImageSet Pool { get; init; }

    /// <summary>The labeled images, which are clean.</summary>
    public required LabeledImages Labeled { get; init; }

    /// <summary>What turned the images into each step's tensors.</summary>
    public required InputEncoder Encoder { get; init; }
}
