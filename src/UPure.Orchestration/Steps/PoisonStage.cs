using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Runs a poisoner, and stores its images and the test set with its trigger.</summary>
internal static class PoisonStage
{
    public static Dictionary<string, double> Run(StageContext stage)
    {
        var (data, run) = (stage.Data, StepRun.OfPoisoner(stage));
        using var surrogate = stage.Job.Needs.Surrogate ? AttackerModel.Load(stage) : null;
        using var torch = run.UseTorch("poisoner torch");
        var (test, heldOut) = (data.Content.Test, stage.Validation);
        var tests = heldOut is null ? test : new(test.Images.Concat(heldOut.Images), [.. test.Labels, .. heldOut.Labels]);
        var context = new PoisonerContext
        {
            Pool = data.Pool,
            Known = data.Content.Train,
            Classes = data.Content.Classes.Count,
            Victims = data.FixedVictims ?? Victims.Choose(stage),
            Candidates = data.FixedVictims ?? [.. Victims.Candidates(stage)],
            Target = data.TargetOf(data.Content.Test.Labels[data.Goal]),
            Goal = data.Content.Test.Subset([data.Goal]),
            Surrogate = surrogate!,
            Encoder = stage.Encoder,
            Random = run.Stream("poisoner"),
            Host = run,
            Tests = tests,
            IsAttacked = label => data.TargetOf(label) != label,
        };
        var poisoning = run.Create<IPoisoner>().Poison(context);
        if (poisoning.Fault(context) is { } fault)
        {
            throw run.Broken(fault);
        }

        int?[] targets = [.. Enumerable.Range(0, context.Classes).Select(poisoning.TargetOf ?? (label => data.TargetOf(label)))];
        var triggered = poisoning.Trigger is { } trigger
            ? data.TriggeredTest(trigger, data.AllTests)
            : poisoning.Triggered?.Subset(data.AllTests);
        var poison = new CraftedPoison(poisoning.Victims ?? context.Victims, poisoning.Images, targets, triggered);
        AtomicFile.Write(stage.Lease.Output(CraftedPoison.FileName), file => poison.Write(file, data));
        Validation.Store(
            stage, poisoning.Trigger, poisoning.Triggered?.Subset(Enumerable.Range(test.Count, tests.Count - test.Count)));
        return [];
    }
}
