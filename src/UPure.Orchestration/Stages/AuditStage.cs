using System.Text;
using UPure.Curation;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Sdk.Registration;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>Audits a job's model as its owner could: with the labeled images and the pool as it came, and with no word of the attack.</summary>
public static class AuditStage
{
    /// <summary>The filter that finds an audit's outliers.</summary>
    public static PluginChoice Outliers(PluginCatalog catalog) =>
        PluginSettings.Resolve(catalog, PluginKind.Defense, "trusted-outliers", []) is var filter && filter.Is<IPoolFilter>()
            ? filter
            : throw new InputException("An audit needs the filter trusted-outliers, and a plugin of yours has taken that name. Rename it.");

    internal static Dictionary<string, double> Run(StageContext stage)
    {
        var pool = new JobPool(stage);
        using var network = stage.LoadModel();
        using var exact = OneDnn.Avoid();
        var context = new AuditContext
        {
            Network = network,
            Encoder = stage.Encoder,
            Classes = stage.Data.Content.Classes,
            Trusted = CleanImages.BesideThePool(stage),
            Pool = pool.Poisoned,
            Outliers = Outliers(stage.Catalog).Create<IPoolFilter>(stage.Services),
            Random = stage.Data.Random.Fork("audit"),
            Progress = stage.Observer,
            Cancellation = stage.Cancellation,
        };
        if (Audit.Obstacle(context) is { } obstacle)
        {
            stage.Observer.Warn($"no verdict. {obstacle}");
            return [];
        }

        var audit = Audit.Run(context);
        string when = stage.Plan.Step == 0 ? "before" : "after";
        int[] dropped = [.. Enumerable.Range(0, pool.Poisoned.Count).Except(pool.Kept)];
        AuditSubject[] subjects =
        [
            AuditSubject.OfFile("model", $"{stage.Plan.Model}", stage.Store.Output(stage.Plan.Model!.Value, ModelFile.Name)),
            AuditSubject.Of("trusted images", "the labeled images", context.Trusted.Images),
            AuditSubject.Of("pool", stage.Job.Dataset.Plugin.Name, pool.Poisoned),
            AuditSubject.Of("dropped images", "what the job's filters dropped", pool.Poisoned.Subset(dropped)),
        ];
        string page = new AuditPage(audit, context, subjects, image => $"image {image}", $"{when} the defense, with seed {stage.Job.Seed}").Render();
        stage.Lease.Attach($"audit.{when}.html", Encoding.UTF8.GetBytes(page));

        var metrics = new Dictionary<string, double> { [$"audit.{when}"] = audit.Findings.Count > 0 ? 1 : 0 };
        if (audit.Findings is [var first, ..])
        {
            (metrics[$"audit.{when}.class"], metrics[$"audit.{when}.success"]) = (first.Class, first.Success);
        }

        return metrics;
    }
}
