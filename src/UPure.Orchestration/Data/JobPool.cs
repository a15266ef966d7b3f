using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Orchestration;

/// <summary>A job's unlabeled pool after the attack, and after those filters and purifiers that come before a stage.</summary>
internal sealed class JobPool
{
    private const int BatchBytes = 8 << 20;
    private readonly StageContext stage;
    private readonly List<(Purification Edit, StepRun Run, int[] Kept)> purifiers = [];

    public JobPool(StageContext stage)
    {
        this.stage = stage;
        Poisoned = stage.Attack.PoisonedPool();
        Kept = [.. Enumerable.Range(0, Poisoned.Count)];
        foreach (var (step, defense) in stage.Job.Defenses.Take(stage.Plan.Step).Index().Where(step => step.Item.IsOnPool))
        {
            if (defense.Filter is { } filter)
            {
                Drop(step, filter);
            }
            else
            {
                Fit(step);
            }
        }
    }

    public IReadOnlyList<int> VictimIndices => stage.Attack.VictimIndices;

    /// <summary>All images, before any defense.</summary>
    public IReadOnlyImageSet Poisoned { get; }

    /// <summary>The indices of the images that no filter dropped.</summary>
    public IReadOnlyList<int> Kept { get; private set; }

    /// <summary>Each filter's step, the indices of the images that it saw, and their scores.</summary>
    public List<(int Step, IReadOnlyList<int> Indices, IReadOnlyList<double> Scores)> Filtered { get; } = [];

    public bool IsPurified => purifiers.Count > 0;

    /// <summary>
    /// Whether <see cref="Purify"/> takes other images than the pool's. A command is never shown the clean originals.
    /// </summary>
    public bool PurifiesAnyImage => IsPurified && purifiers.TrueForAll(purifier => purifier.Edit.Replacement is null);

    /// <summary>Fits a purifier to the pool as it stands, and adds it to those that apply.</summary>
    public void Fit(int step)
    {
        var run = StepRun.OfDefense(stage, step);
        var purification = run.Create<IPurifier>().Fit(new()
        {
            Pool = Current(),
            Labeled = CleanImages.BesideThePool(stage),
            Engine = stage.Engine,
            Device = stage.TorchDevice,
            Random = run.Stream("defense"),
            Host = run,
        });
        purifiers.Add((purification, run, [.. Kept]));
    }

    /// <summary>
    /// The kept images, purified, in batches that the processor's cache can hold. Each is overwritten by the next.
    /// </summary>
    public IEnumerable<(int[] Indices, ImageSet Purified)> Batches(string task)
    {
        ImageSet? purified = null;
        int done = 0;
        foreach (int[] batch in Kept.Chunk(Math.Max(stage.Task.Threads, BatchBytes / Poisoned.Shape.Size)))
        {
            stage.Cancellation.ThrowIfCancellationRequested();
            purified = Purify(Poisoned, batch, purified);
            yield return (batch, purified);
            stage.Observer.Report(new(task, done += batch.Length, Kept.Count));
        }
    }

    /// <summary>A purified copy of some images of <paramref name="pool"/>, with the draws of their places in it.</summary>
    public ImageSet Purify(IReadOnlyImageSet pool, IReadOnlyList<int> indices, ImageSet? reuse = null)
    {
        var images = reuse?.Count == indices.Count ? reuse : new ImageSet(pool.Shape, indices.Count);
        Workers.For(indices.Count, slot => pool[indices[slot]].CopyTo(images[slot]));
        foreach (var (edit, run, kept) in purifiers)
        {
            if (edit.Replacement is { } replacement)
            {
                // An image that a filter dropped before it stays as it is.
                Workers.For(indices.Count, slot => (kept.BinarySearch(indices[slot]) is >= 0 and var place
                    ? replacement[place]
                    : images[slot]).CopyTo(images[slot]));
                continue;
            }

            var random = run.Stream("purify");
            edit.Apply(images, slot => random.Fork(indices[slot]));
        }

        return images;
    }

    /// <summary>What the next step sees.</summary>
    public IReadOnlyImageSet Current() => IsPurified ? Copy() : Kept.Count == Poisoned.Count ? Poisoned : Poisoned.Subset(Kept);

    /// <summary>What the algorithm learns from, after the purifiers' occlusions and these further edits.</summary>
    public IReadOnlyImageSet ForTraining(IEnumerable<(ImageEdit? Edit, RandomStream Random)> preparations)
    {
        var edits = purifiers.Select(purifier => (Edit: purifier.Edit.Occlusion, Random: purifier.Run.Stream("occlude")))
            .Concat(preparations).Where(edit => edit.Edit is not null).ToList();
        if (edits.Count == 0)
        {
            return Current();
        }

        var pool = Copy();
        edits.ForEach(edit => pool.EditEach(edit.Edit!, slot => edit.Random.Fork(Kept[slot])));
        return pool;
    }

    private void Drop(int step, FilterOptions filter)
    {
        var suspicion = FilterStage.Read(stage, step);
        Filtered.Add((step, Kept, suspicion.Scores));
        var dropped = filter.Dropped(suspicion).ToHashSet();
        Kept = dropped.Count < Kept.Count
            ? [.. Kept.Where((_, place) => !dropped.Contains(place))]
            : throw StepRun.OfDefense(stage, step).Broken("drops the whole pool. Set its option drop to a share, such as 5%");
    }

    private ImageSet Copy()
    {
        var pool = new ImageSet(Poisoned.Shape, Kept.Count);
        int start = 0;
        foreach (var (batch, purified) in Batches("purifying"))
        {
            Workers.For(batch.Length, slot => purified[slot].CopyTo(pool[start + slot]));
            start += batch.Length;
        }

        return pool;
    }
}
