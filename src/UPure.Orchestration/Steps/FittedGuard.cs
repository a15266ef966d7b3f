using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Orchestration;

/// <summary>One of a job's guards, fitted to its model, to score and edit any images.</summary>
internal sealed class FittedGuard : IDisposable
{
    private readonly StageContext stage;
    private readonly StepRun run;
    private readonly IDisposable? torch;
    private readonly Guarding guard;

    public FittedGuard(StageContext stage, int step, Network network)
    {
        (this.stage, run) = (stage, StepRun.OfDefense(stage, step));
        torch = run.UseTorch("guard torch");
        network.eval();
        try
        {
            var clean = new CleanImages(stage, stage.Job.Defenses[step].CleanData!);
            if (step == stage.Plan.Step)
            {
                clean.Record();
            }

            guard = run.Create<IInputGuard>().Fit(new()
            {
                Network = network,
                Clean = clean.Given,
                Encoder = stage.Encoder,
                Random = run.Stream("defense"),
                Host = run,
            });
            _ = Scores || Edits ? guard : throw run.Broken("must give a score, an edit or both");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public bool Scores => guard.Score is not null;

    public bool Edits => guard.Edit is not null;

    /// <summary>
    /// The images after all guards before this stage, and what each step that scores gave those at the indices.
    /// </summary>
    public static (IReadOnlyImageSet Images, Dictionary<int, double[]> Scores) ApplyAll(
        StageContext stage, Network network, IReadOnlyImageSet images, IReadOnlyList<int> indices)
    {
        var scores = new Dictionary<int, double[]>();
        foreach (int step in Enumerable.Range(0, stage.Plan.Step).Where(
            step => stage.Job.Defenses[step].Kind == DefenseKind.Guard))
        {
            using var guard = new FittedGuard(stage, step, network);
            if (guard.Scores)
            {
                scores[step] = guard.Score("scoring", images, indices);
            }

            images = guard.Edit(images);
        }

        return (images, scores);
    }

    /// <summary>The scores of the images at these indices, each with the draws of its index.</summary>
    public double[] Score(string task, IReadOnlyImageSet images, IReadOnlyList<int> indices)
    {
        var random = run.Stream("guard score");
        return [.. Batches(task, indices).SelectMany(
            batch => run.Checked(guard.Score!(images.Subset(batch), slot => random.Fork(batch[slot])), batch.Length))];
    }

    /// <summary>The images as the guard hands them on.</summary>
    public IReadOnlyImageSet Edit(IReadOnlyImageSet images)
    {
        if (guard.Edit is not { } edit)
        {
            return images;
        }

        var (random, edited) = (run.Stream("guard edit"), new ImageSet(images.Shape, images.Count));
        foreach (int[] batch in Batches("guarding", [.. Enumerable.Range(0, images.Count)]))
        {
            var copy = ImageSet.CopyOf(images.Subset(batch));
            edit.Apply(copy, slot => random.Fork(batch[slot]));
            Workers.For(batch.Length, slot => copy[slot].CopyTo(edited[batch[slot]]));
        }

        return edited;
    }

    public void Dispose() => torch?.Dispose();

    private IEnumerable<int[]> Batches(string task, IReadOnlyList<int> indices)
    {
        int done = 0;
        foreach (int[] batch in indices.Chunk(guard.Batch))
        {
            stage.Cancellation.ThrowIfCancellationRequested();
            yield return batch;
            stage.Observer.Report(new(task, done += batch.Length, indices.Count));
        }
    }
}
