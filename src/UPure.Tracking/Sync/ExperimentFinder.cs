namespace UPure.Tracking;

/// <summary>
/// Chooses the MLflow experiment: that of the environment, or else one named like the grid. If the grid's runs were sent to
/// that name and it has been renamed since, they go on where they are.
/// </summary>
internal sealed class ExperimentFinder(
    MlflowClient client, TrackingSettings settings, GridView grid, CancellationToken cancellation)
{
    private const int ExperimentsInASearch = 100;

    // Without it, the dashboard asks each user to confirm its guess.
    private static readonly Pair Kind = new("mlflow.experimentKind", "custom_model_development");
    private static readonly TimeSpan ClockError = TimeSpan.FromDays(2);

    /// <summary>The parent run's record of how its experiment was asked for. Each way has a tag, so none is forgotten.</summary>
    public static Pair SentTo(TrackingSettings settings, GridView grid)
    {
        string asked = settings.ExperimentName ?? (settings.ExperimentId is { } id ? $"id {id}" : grid.Name);
        return Tags.Of(Limits.Digest(asked)[..8], asked, Tags.SentTo);
    }

    public async Task<string> FindOrCreate()
    {
        string name = await Name();
        var experiment = settings.ExperimentId is { } id
            ? await client.ExperimentById(id, cancellation) ?? throw new TrackingException(
                $"MLflow at {settings.Address} has no experiment with the id {id}. Correct or unset MLFLOW_EXPERIMENT_ID.")
            : await client.ExperimentByName(name, cancellation);
        if (settings.Workspace is { } workspace && !await client.HasWorkspaces(cancellation))
        {
            throw Refusals.NoWorkspaces(settings.Address, workspace);
        }

        if (settings.ExperimentId is null && (experiment is null || (await Parents([experiment])).Count == 0))
        {
            experiment = await Renamed() ?? experiment;
        }

        experiment ??= await client.CreateExperiment(name, [Kind], cancellation);
        if (settings is { ExperimentId: not null, ExperimentName: not null } && experiment.Name != name)
        {
            throw new TrackingException(
                $"MLFLOW_EXPERIMENT_ID names the experiment '{experiment.Name}', but MLFLOW_EXPERIMENT_NAME is '{name}'. " +
                "Unset one of them.");
        }

        // Restoring it would also bring back every run that its owner meant to be rid of.
        return experiment.LifecycleStage != "deleted" ? experiment.ExperimentId : throw new TrackingException(
            $"The MLflow experiment '{experiment.Name}' is deleted, and its name stays taken. Restore it with " +
            $"'mlflow experiments restore --experiment-id {experiment.ExperimentId}', or set MLFLOW_EXPERIMENT_NAME to another.");
    }

    private async Task<string> Name()
    {
        string name = settings.ExperimentName ?? grid.Name;
        if (settings is { ExperimentId: not null, ExperimentName: null })
        {
            return name;
        }

        // There, an experiment's name is a path among the workspace's folders.
        if (settings.IsDatabricks)
        {
            return Limits.ExperimentName(settings.ExperimentName is ['/', ..]
                ? name
                : $"/Users/{await client.DatabricksUser(cancellation)}/{name.Replace('/', '_')}");
        }

        name = Limits.ExperimentName(name);
        bool isRefused = name.Contains('\'', StringComparison.Ordinal) && !await client.TakesApostrophes(cancellation);
        return isRefused ? name.Replace('\'', '’') : name;
    }

    private Task<List<Run>> Parents(IEnumerable<Experiment> experiments) =>
        client.Search([.. experiments.Select(experiment => experiment.ExperimentId)], new(Tags.Run, grid.Key), cancellation);

    private async Task<Experiment?> Renamed()
    {
        // Runs sent by release 0.1 have no such tag, and most of them went to the grid's own name.
        bool WasSentHere(Run parent) => parent.Tag(SentTo(settings, grid).Key) is not null
            || (settings.ExperimentName is null
                && parent.Data?.Tags?.Any(tag => tag.Key.StartsWith(Tags.SentTo, StringComparison.Ordinal)) != true);

        try
        {
            // Renaming counts as an update, so most of a large server's experiments need no search.
            long since = (grid.Created - ClockError).ToUnixTimeMilliseconds();
            var recent = (await client.Experiments(cancellation)).Where(experiment => !(experiment.LastUpdateTime < since));
            foreach (var some in recent.Chunk(ExperimentsInASearch))
            {
                if ((await Parents(some)).Where(WasSentHere).MaxBy(parent => parent.Info.RunId) is { } parent)
                {
                    return Array.Find(some, experiment => experiment.ExperimentId == parent.Info.ExperimentId);
                }
            }
        }
        catch (TrackingException fault) when (fault.Status is 403 or 404 or 405)
        {
            // A user who may not look around can still write to an experiment by its name.
        }

        return null;
    }
}
