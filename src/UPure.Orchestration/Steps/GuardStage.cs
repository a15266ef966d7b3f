using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Fits an input guard, and judges its scores on the test images as the guards before it hand them on.</summary>
internal static class GuardStage
{
    private const string EditsMarker = "edits";
    private const double FalseAlarms = 0.05;
    private const int Batch = 256;

    public static Dictionary<string, double> Run(StageContext stage)
    {
        using var network = stage.LoadModel();
        var tests = Guarded(stage, network);
        var heldOut = Validation.Images(stage) is { } unguarded ? Guarded(stage, network, unguarded) : null;
        var run = StepRun.OfDefense(stage, stage.Plan.Step);
        using var torch = run.UseTorch("guard torch");
        var guard = Fit(stage, stage.Plan.Step, run, network);
        if (guard.Edit is not null)
        {
            AtomicFile.Write(stage.Lease.Output(EditsMarker), _ => { });
        }

        if (guard.Score is not { } score)
        {
            return guard.Edit is null ? throw run.Broken("must give a score, an edit or both") : [];
        }

        var random = run.Stream("guard score");
        double[] Scores(string task, IReadOnlyImageSet images, int[] indices) =>
        [
            .. indices.Chunk(Batch).SelectMany((batch, number) =>
            {
                stage.Cancellation.ThrowIfCancellationRequested();
                stage.Observer.Report(new(task, number * Batch, indices.Length));
                return run.Checked(score(images.Subset(batch), slot => random.Fork(batch[slot])), batch.Length);
            }),
        ];

        Separation Separate(TestImages images)
        {
            int[] all = [.. Enumerable.Range(0, images.Labels.Count)];
            double[] triggered = images.Triggered is null
                ? []
                : Scores("triggered images", images.Triggered, Array.FindAll(
                    all, index => stage.Attack.TargetOf(images.Labels[index]) is not null));
            return new(Scores("clean images", images.Clean, all), triggered);
        }

        static Dictionary<string, double> Metrics(Separation separation) =>
            new() { ["guard.auroc"] = separation.Auroc, ["guard.tpr"] = separation.TprAt(FalseAlarms) };

        var onTests = Separate(tests);
        stage.Lease.Write(onTests.Record(stage.Job.Defenses[stage.Plan.Step].Name, threshold: null));
        return Metrics(onTests).Concat(heldOut is null ? [] : Validation.Named(Metrics(Separate(heldOut)))).ToDictionary();
    }

    /// <summary>The test set after the edits of the guards that come before this stage.</summary>
    public static TestImages Guarded(StageContext stage, Network network) =>
        Guarded(stage, network, TestImages.Of(stage, stage.Data.AllTests, stage.Attack.HasTrigger));

    public static TestImages Guarded(StageContext stage, Network network, TestImages tests)
    {
        foreach (int step in Enumerable.Range(0, stage.Plan.Step).Where(step => Edits(stage, step)))
        {
            var run = StepRun.OfDefense(stage, step);
            using var torch = run.UseTorch("guard torch");
            var edit = Fit(stage, step, run, network).Edit!;
            var random = run.Stream("guard edit");
            tests =
                tests with { Clean = Edited(tests.Clean), Triggered = tests.Triggered is null ? null : Edited(tests.Triggered) };

            ImageSet Edited(IReadOnlyImageSet images)
            {
                var edited = new ImageSet(images.Shape, images.Count);
                foreach (int[] batch in Enumerable.Range(0, images.Count).Chunk(Batch))
                {
                    stage.Cancellation.ThrowIfCancellationRequested();
                    var copy = ImageSet.CopyOf(images.Subset(batch));
                    edit.Apply(copy, slot => random.Fork(batch[slot]));
                    Workers.For(batch.Length, slot => copy[slot].CopyTo(edited[batch[slot]]));
                    stage.Observer.Report(new("guarding", batch[^1] + 1, images.Count));
                }

                return edited;
            }
        }

        return tests;
    }

    private static bool Edits(StageContext stage, int step) =>
        stage.Job.Defenses[step].Kind == DefenseKind.Guard
            && File.Exists(stage.Store.Output(stage.StageOf(step)!.Value, EditsMarker));

    private static Guarding Fit(StageContext stage, int step, StepRun run, Network network)
    {
        var clean = new CleanImages(stage, stage.Job.Defenses[step].CleanData!);
        if (step == stage.Plan.Step)
        {
            clean.Record();
        }

        network.eval();
        return run.Create<IInputGuard>().Fit(new()
        {
            Network = network,
            Clean = clean.Given,
            Encoder = stage.Encoder,
            Random = run.Stream("defense"),
            Host = run,
        });
    }
}
