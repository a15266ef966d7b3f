using UPure.Experiments;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Fits an input guard, and judges its scores on the test images as the guards before it hand them on.</summary>
internal static class GuardStage
{
    private const string EditsMarker = "edits";
    private const double FalseAlarms = 0.05;

    public static Dictionary<string, double> Run(StageContext stage)
    {
        using var network = stage.LoadModel();
        var tests = Guarded(stage, network);
        var heldOut = Validation.Images(stage) is { } unguarded ? Guarded(stage, network, unguarded) : null;
        using var guard = new FittedGuard(stage, stage.Plan.Step, network);
        if (guard.Edits)
        {
            AtomicFile.Write(stage.Lease.Output(EditsMarker), _ => { });
        }

        if (!guard.Scores)
        {
            return [];
        }

        Separation Separate(TestImages images)
        {
            int[] all = [.. Enumerable.Range(0, images.Labels.Count)];
            double[] triggered = images.Triggered is null
                ? []
                : guard.Score("triggered images", images.Triggered, Array.FindAll(
                    all, index => stage.Attack.TargetOf(images.Labels[index]) is not null));
            return new(guard.Score("clean images", images.Clean, all), triggered);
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
            using var guard = new FittedGuard(stage, step, network);
            tests = tests with
            {
                Clean = guard.Edit(tests.Clean),
                Triggered = tests.Triggered is null ? null : guard.Edit(tests.Triggered),
            };
        }

        return tests;
    }

    private static bool Edits(StageContext stage, int step) =>
        stage.Job.Defenses[step].Kind == DefenseKind.Guard
            && File.Exists(stage.Store.Output(stage.StageOf(step)!.Value, EditsMarker));
}
