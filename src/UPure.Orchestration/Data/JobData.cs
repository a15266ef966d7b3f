using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Orchestration;

/// <summary>A job's split and its attacker's aim. They are cheaper to make again than to store.</summary>
internal sealed class JobData
{
    private readonly RandomStream triggerRandom;

    public JobData(Job job, LoadedData data)
    {
        Content = data.Content;
        Random = new RandomStream(job.Seed);
        triggerRandom = Random.Fork("trigger");
        Pool = Content.Unlabeled is { } more ? Content.Train.Images.Concat(more) : Content.Train.Images;
        Target = job.Poison?.TargetIn(Content.Classes);

        FixedVictims = job.Attack?.Is<IChoosesVictims>() != true ? null
            : job.Poison!.Rate > 0 ? job.Attack.Create<IChoosesVictims>(services: null!).Victims(Pool.Count)
            : [];

        int[] wanted = job.Split.PerClass(data.Facts.TrainCounts);
        bool TakeIfWanted(int index) => wanted[Content.Train.Labels[index]]-- > 0;
        LabeledIndices =
            [.. Random.Fork("split").Permutation(Content.Train.Count).Except(FixedVictims ?? []).Where(TakeIfWanted).Order()];
        Labeled = Content.Train.Subset(LabeledIndices);
    }

    public DatasetContent Content { get; }

    /// <summary>The root of the job's streams.</summary>
    public RandomStream Random { get; }

    /// <summary>The clean pool: the training split, then any images without labels.</summary>
    public IReadOnlyImageSet Pool { get; }

    /// <summary>The poisoned images of an attack that was made elsewhere; null for any other.</summary>
    public IReadOnlyList<int>? FixedVictims { get; }

    public IReadOnlyList<int> LabeledIndices { get; }

    public LabeledImages Labeled { get; }

    /// <summary>Null without an attack, and for all-to-all.</summary>
    public int? Target { get; }

    /// <summary>The indices of the whole test set.</summary>
    public int[] AllTests => field ??= [.. Enumerable.Range(0, Content.Test.Count)];

    /// <summary>The test image that an attack without a trigger aims at.</summary>
    public int Goal =>
        Array.Find(Random.Fork("goal").Permutation(Content.Test.Count), index => Content.Test.Labels[index] != Target);

    /// <summary>The class that <c>attack.target</c> wants for images of this class.</summary>
    public int TargetOf(int label) => Target ?? (label + 1) % Content.Classes.Count;

    /// <summary>A copy of some pool images, with the trigger.</summary>
    public ImageSet TriggeredPool(ImageEdit trigger, IReadOnlyList<int> indices) =>
        Triggered(Pool, trigger, indices, triggerRandom.Fork("pool"));

    /// <summary>A copy of some test images, with the trigger.</summary>
    public ImageSet TriggeredTest(ImageEdit trigger, IReadOnlyList<int> indices) =>
        Triggered(Content.Test.Images, trigger, indices, triggerRandom.Fork("test"));

    private static ImageSet Triggered(IReadOnlyImageSet images, ImageEdit trigger, IReadOnlyList<int> indices, RandomStream random)
    {
        var copy = ImageSet.CopyOf(images.Subset(indices));
        copy.EditEach(trigger, slot => random.Fork(indices[slot]));
        return copy;
    }
}
