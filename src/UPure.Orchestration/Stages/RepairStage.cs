using UPure.Experiments;
using UPure.Sdk;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Mends a trained network with clean training images.</summary>
internal static class RepairStage
{
    public static Dictionary<string, double> Run(StageContext stage)
    {
        var (job, data) = (stage.Job, stage.Data);
        var networks = stage.NetworksOf(job.Model!);
        using var network = networks.Load(stage.Store.Output(stage.Task.Job.Find(StageKind.Train)!.Value, ModelFile.Name));

        var source = job.CleanData!.CleanSource == CleanSource.Labeled ? data.Labeled : data.Content.Train;
        int count = Math.Max(2, (int)Math.Round(job.CleanData.CleanShare * source.Count));
        var reported = new DefenseFigures();

        // A repair may take second derivatives.
        using var exact = OneDnn.Avoid();
        TorchState.Seed(data.Random.Fork("repair torch"));
        job.Defense!.Create<IRepair>(stage.Services).Repair(new()
        {
            Network = network,
            CopyNetwork = () => networks.CopyOf(network),
            Clean = source.Subset([.. data.Random.Fork("clean").Permutation(source.Count).Take(count).Order()]),
            Encoder = stage.Encoder,
            Random = data.Random.Fork("defense"),
            Report = reported.Set,
            Progress = stage.Observer,
            Cancellation = stage.Cancellation,
        });
        stage.Save(network);
        return reported.Metrics;
    }
}
