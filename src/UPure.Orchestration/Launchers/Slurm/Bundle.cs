using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>What a Slurm job asks for beside cores and memory.</summary>
/// <param name="Long">The whole time limit, not the short one.</param>
internal readonly record struct SlurmRequest(bool Gpu, bool Long)
{
    public bool Covers(SlurmRequest other) => (Gpu || !other.Gpu) && (Long || !other.Long);
}

internal sealed record BundledStage(StageId Id, IReadOnlyList<StageId> Needs);

/// <summary>The stages that one Slurm job runs, one after the other.</summary>
/// <param name="Setup">A hash of the plugins and settings that the job starts with.</param>
/// <param name="Made">A stage that has failed since is not tried again.</param>
internal sealed record Bundle(string Setup, SlurmRequest Request, DateTimeOffset Made, List<BundledStage> Stages)
{
    /// <summary>A job of a few seconds costs a cluster more to schedule than to run.</summary>
    private const int MostLightStages = 20;

    /// <summary>Without a training to wait for, light stages are spread over this many jobs.</summary>
    private const int LightJobs = 50;

    /// <summary>What it needs of other bundles.</summary>
    public IEnumerable<StageId> Needs() => Stages.SelectMany(stage => stage.Needs).Except(Stages.Select(stage => stage.Id));

    /// <summary>Whether its job could do the other's work too.</summary>
    public bool Covers(Bundle other) => Setup == other.Setup && Request.Covers(other.Request);

    /// <summary>
    /// A training begins a bundle, and the torch work that follows from it rides along. Stages without torch get no GPU, and
    /// share a job with others that wait for the same. Each bundle stands after those that it needs.
    /// </summary>
    /// <param name="stages">Those to submit, each after those it needs, and with only its unfinished needs.</param>
    /// <param name="requestOf">What a stage would ask for alone.</param>
    public static List<Bundle> Of(IReadOnlyList<Stage> stages, Func<Stage, SlurmRequest> requestOf, string setup)
    {
        int mostLight = stages.Any(stage => stage.IsTraining)
            ? MostLightStages
            : Math.Min(MostLightStages, 1 + stages.Count / LightJobs);
        var made = DateTimeOffset.UtcNow;
        List<(Bundle Bundle, bool UsesTorch)> bundles = [];
        Dictionary<StageId, int> homes = [];
        Dictionary<(SlurmRequest, string), int> filling = [];
        foreach (var stage in stages)
        {
            var request = requestOf(stage);
            int latest = stage.Needs.Select(need => homes.GetValueOrDefault(need, -1)).DefaultIfEmpty(-1).Max();
            var kin = (request, string.Join(' ', stage.Needs));
            bool Takes(int home) => home >= 0 && !stage.IsTraining && bundles[home].UsesTorch == stage.UsesTorch
                && bundles[home].Bundle.Request.Covers(request)
                && (stage.UsesTorch || bundles[home].Bundle.Stages.Count < mostLight);

            int home = Takes(latest) ? latest : stage.UsesTorch ? -1 : filling.GetValueOrDefault(kin, -1);
            if (!Takes(home))
            {
                home = bundles.Count;
                bundles.Add((new(setup, request, made, []), stage.UsesTorch));
            }

            if (!stage.UsesTorch)
            {
                filling[kin] = home;
            }

            homes[stage.Id] = home;
            bundles[home].Bundle.Stages.Add(new(stage.Id, stage.Needs));
        }

        return [.. bundles.Select(entry => entry.Bundle)];
    }
}
