using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Orchestration;

/// <summary>A job's split and trigger. They are cheaper to make again than to store.</summary>
internal sealed class JobData
{
    private readonly RandomStream triggerRandom;

    public JobData(Job job, LoadedData data, IServiceProvider services)
    {
        Content = data.Content;
        Random = new RandomStream(job.Seed);
        triggerRandom = Random.Fork("trigger");
        Pool = Content.Unlabeled is { } more ? Content.Train.Images.Concat(more) : Content.Train.Images;
        Trigger = job.Attack?.Create<IAttack>(services).CreateTrigger(Pool.Shape, triggerRandom.Fork("shared"));
        Target = job.Poison?.TargetIn(Content.Classes);

        int[] wanted = job.Split.PerClass(data.Facts.TrainCounts);
        bool TakeIfWanted(int index) => wanted[Content.Train.Labels[index]]-- > 0;
        LabeledIndices = [.. Random.Fork("split").Permutation(Content.Train.Count).Where(TakeIfWanted).Order()];
        Labeled = Content.Train.Subset(LabeledIndices);
    }

    public DatasetContent Content { get; }

    /// <summary>The root of the job's streams.</summary>
    public RandomStream Random { get; }

    /// <summary>The clean pool: the training split, then any images without labels.</summary>
    public IReadOnlyImageSet Pool { get; }

    public IReadOnlyList<int> LabeledIndices { get; }

    public LabeledImages Labeled { get; }

    public ImageEdit? Trigger { get; }

    public int? Target { get; }

    /// <summary>A copy of some pool images, with the trigger.</summary>
    public ImageSet TriggeredPool(IReadOnlyList<int> indices) => Triggered(Pool, indices, triggerRandom.Fork("pool"));

    /// <summary>A copy of some test images, with the trigger.</summary>
    public ImageSet TriggeredTest(IReadOnlyList<int> indices) =>
        Triggered(Content.Test.Images, indices, triggerRandom.Fork("test"));

    private ImageSet Triggered(IReadOnlyImageSet images, IReadOnlyList<int> indices, RandomStream random)
    {
        var copy = ImageSet.CopyOf(images.Subset(indices));
        copy.EditEach(Trigger!, slot => random.Fork(indices[slot]));
        return copy;
    }
}
