using System.Runtime.InteropServices;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>
/// Runs a pool filter, and stores its scores. What is dropped is decided later, so a sweep of <c>drop</c> shares them.
/// </summary>
internal static class FilterStage
{
    private const string FileName = "suspicion.bin";

    public static Dictionary<string, double> Run(StageContext stage)
    {
        var (pool, defense) = (new JobPool(stage), stage.Job.Defenses[stage.Plan.Step]);
        var images = pool.Current();
        var run = StepRun.OfDefense(stage, stage.Plan.Step);
        using var network = defense.Needs.Model ? stage.LoadModel() : null;
        using var torch = run.UseTorch("filter torch");
        network?.eval();
        var suspicion = run.Create<IPoolFilter>().Score(new()
        {
            Pool = images,
            Labeled = CleanImages.BesideThePool(stage),
            Classes = stage.Data.Content.Classes.Count,
            Network = network!,
            NewNetwork = network is null ? null! : stage.NetworksOf(stage.Job.Model!).Create,
            Encoder = stage.Encoder,
            Random = run.Stream("defense"),
            Host = run,
        });

        double[] scores = run.Checked(suspicion.Scores, images.Count);
        double[] stored = [suspicion.Threshold ?? double.NaN, .. scores];
        AtomicFile.Write(stage.Lease.Output(FileName), file => file.Write(MemoryMarshal.AsBytes(stored.AsSpan())));

        var victims = pool.VictimIndices.ToHashSet();
        var isPoisoned = scores.Index().ToLookup(score => victims.Contains(pool.Kept[score.Index]), score => score.Item);
        var separation = new Separation([.. isPoisoned[false]], [.. isPoisoned[true]]);
        stage.Lease.Write(separation.Record(defense.Name, suspicion.Threshold));
        return new() { ["filter.auroc"] = separation.Auroc };
    }

    public static Suspicion Read(StageContext stage, int step)
    {
        string path = stage.Store.Output(stage.StageOf(step)!.Value, FileName);
        var stored = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(path).AsSpan());
        return stored.IsEmpty
            ? throw new InputException($"{path} is damaged. Restore it, or delete its folder and run the experiment again.")
            : new(stored[1..].ToArray()) { Threshold = double.IsNaN(stored[0]) ? null : stored[0] };
    }
}
