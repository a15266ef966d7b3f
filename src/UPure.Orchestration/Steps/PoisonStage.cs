using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Runs a poisoner, and stores its images and the test set with its trigger.</summary>
internal static class PoisonStage
{
    public static Dictionary<string, double> Run(StageContext stage)
    {
        var (data, run) = (stage.Data, StepRun.OfPoisoner(stage));
        int[] victims = Victims.Choose(stage), candidates = [.. Victims.Candidates(stage)];
        using var surrogate = stage.Job.Needs.Surrogate ? AttackerModel.Load(stage) : null;
        using var torch = run.UseTorch("poisoner torch");
        var poisoning = run.Create<IPoisoner>().Poison(new()
        {
            Pool = data.Pool,
            Known = data.Content.Train,
            Classes = data.Content.Classes.Count,
            Victims = victims,
            Candidates = candidates,
            Target = data.TargetOf(data.Content.Test.Labels[data.Goal]),
            Goal = data.Content.Test.Subset([data.Goal]),
            Surrogate = surrogate!,
            Encoder = stage.Encoder,
            Random = run.Stream("poisoner"),
            Host = run,
        });

        var chosen = poisoning.Victims ?? victims;
        if (chosen.Count > victims.Length || chosen.Intersect(candidates).Count() != chosen.Count)
        {
            throw run.Broken($"must choose at most {victims.Length} victims, each once and each among its candidates");
        }

        if (poisoning.Images.Count != chosen.Count || poisoning.Images.Shape != data.Pool.Shape)
        {
            throw run.Broken(
                $"must give {chosen.Count} images of {data.Pool.Shape}, and gave {poisoning.Images.Count} of {poisoning.Images.Shape}");
        }

        int?[] targets = [.. data.Content.Classes.Select((_, label) => poisoning.TargetOf is { } own ? own(label) : data.TargetOf(label))];
        if (targets.Any(target => target < 0 || target >= targets.Length))
        {
            throw run.Broken($"must give targets from 0 to {targets.Length - 1}");
        }

        var triggered = poisoning.Trigger is { } trigger ? data.TriggeredTest(trigger, data.AllTests) : null;
        var poison = new CraftedPoison(chosen, poisoning.Images, targets, triggered);
        AtomicFile.Write(stage.Lease.Output(CraftedPoison.FileName), file => poison.Write(file, data));
        return [];
    }
}
