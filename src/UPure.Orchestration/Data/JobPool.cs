using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A job's unlabeled pool after the attack, and the defense that was fitted to it.</summary>
internal sealed class JobPool
{
    private const int BatchBytes = 8 << 20;
    private readonly StageContext stage;
    private readonly Purification? purification;

    public JobPool(StageContext stage)
    {
        this.stage = stage;
        var (job, data) = (stage.Job, stage.Data);
        var guesses = stage.Task.Job.Find(StageKind.Classify) is { } id ? ClassifyStage.Read(stage.Store, id) : [];
        VictimIndices = job.Poison is { Rate: > 0 } ? Victims.Choose(job.Poison, data, guesses) : [];

        Poisoned = data.Pool;
        if (VictimIndices.Count > 0)
        {
            var slots = VictimIndices.Index().ToDictionary(victim => victim.Item, victim => data.Pool.Count + victim.Index);
            Poisoned = data.Pool.Concat(data.TriggeredPool(VictimIndices))
                .Subset(Enumerable.Range(0, data.Pool.Count).Select(index => slots.GetValueOrDefault(index, index)));
        }

        purification = job.Defense?.Is<IPurifier>() != true ? null : job.Defense.Create<IPurifier>(stage.Services).Fit(new()
        {
            Pool = Poisoned,
            Labeled = data.Labeled,
            Engine = stage.Engine,
            Device = stage.TorchDevice,
            Random = data.Random.Fork("defense"),
            Report = Reported.Set,
            Progress = stage.Observer,
            Cancellation = stage.Cancellation,
        });
    }

    public IReadOnlyList<int> VictimIndices { get; }

    public IReadOnlyImageSet Poisoned { get; }

    public bool IsDefended => purification is not null;

    public DefenseFigures Reported { get; } = new();

    /// <summary>The purified pool, in batches that the processor's cache can hold. Each is overwritten by the next.</summary>
    public IEnumerable<(int[] Indices, ImageSet Purified)> Batches(string task)
    {
        ImageSet? purified = null;
        int batchSize = Math.Max(stage.Task.Threads, BatchBytes / Poisoned.Shape.Size);
        foreach (int[] batch in Enumerable.Range(0, Poisoned.Count).Chunk(batchSize))
        {
            stage.Cancellation.ThrowIfCancellationRequested();
            purified = Purify(Poisoned, batch, purified);
            yield return (batch, purified);
            stage.Observer.Report(new(task, batch[^1] + 1, Poisoned.Count));
        }
    }

    /// <summary>A purified copy of some images of <paramref name="pool"/>, with the draws of their places in it.</summary>
    public ImageSet Purify(IReadOnlyImageSet pool, IReadOnlyList<int> indices, ImageSet? reuse = null)
    {
        var images = reuse?.Count == indices.Count ? reuse : new ImageSet(pool.Shape, indices.Count);
        Workers.For(indices.Count, slot => pool[indices[slot]].CopyTo(images[slot]));
        var random = stage.Data.Random.Fork("purify");
        purification!.Apply(images, slot => random.Fork(indices[slot]));
        return images;
    }

    /// <summary>What the algorithm learns from.</summary>
    public IReadOnlyImageSet ForTraining()
    {
        if (purification is null)
        {
            return Poisoned;
        }

        var pool = new ImageSet(Poisoned.Shape, Poisoned.Count);
        foreach (var (batch, purified) in Batches("purifying"))
        {
            Workers.For(batch.Length, slot => purified[slot].CopyTo(pool[batch[slot]]));
        }

        if (purification.Occlusion is { } occlusion)
        {
            var random = stage.Data.Random.Fork("occlude");
            pool.EditEach(occlusion, index => random.Fork(index));
        }

        return pool;
    }
}
