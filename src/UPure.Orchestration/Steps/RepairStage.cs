using UPure.Sdk;

namespace UPure.Orchestration;

/// <summary>Mends a trained network with clean training images.</summary>
internal static class RepairStage
{
    public static Dictionary<string, double> Run(StageContext stage)
    {
        var networks = stage.NetworksOf(stage.Job.Model!);
        var run = StepRun.OfDefense(stage, stage.Plan.Step);
        var clean = new CleanImages(stage, stage.Job.Defenses[stage.Plan.Step].CleanData!);
        using var network = stage.LoadModel();
        using var torch = run.UseTorch("repair torch");
        run.Create<IRepair>().Repair(new()
        {
            Network = network,
            CopyNetwork = () => networks.CopyOf(network),
            Clean = clean.Given,
            HoldOut = clean.HoldOut,
            Encoder = stage.Encoder,
            Random = run.Stream("defense"),
            Host = run,
        });
        clean.Record();
        stage.Save(network);
        return [];
    }
}
