namespace UPure.Tracking;

/// <summary>Chooses the MLflow experiment: that of the environment, or else one named like the grid.</summary>
internal static class ExperimentFinder
{
    // Without it, the dashboard asks each user to confirm its guess.
    private static readonly Pair Kind = new("mlflow.experimentKind", "custom_model_development");

    // The experiment's own address opens an empty GenAI page in 3.10, and /runs an empty list of models in 3.1. 3.7 takes both.
    private static readonly Version HasRunsPage = new(3, 7);

    /// <summary>The dashboard's table of the experiment's runs.</summary>
    public static async Task<string> Link(
        MlflowClient client, TrackingSettings settings, string experimentId, CancellationToken cancellation)
    {
        string page = await client.ServerVersion(cancellation) >= HasRunsPage ? "/runs" : "";
        return $"{settings.Address}/#/experiments/{experimentId}{page}";
    }

    public static async Task<string> FindOrCreate(
        MlflowClient client, TrackingSettings settings, string grid, CancellationToken cancellation)
    {
        string name = Limits.ExperimentName(settings.ExperimentName ?? grid);
        if (name.Contains('\'', StringComparison.Ordinal) && !await client.TakesApostrophes(cancellation))
        {
            name = name.Replace('\'', '’');
        }

        var experiment = settings.ExperimentId is { } id
            ? await client.ExperimentById(id, cancellation) ?? throw new TrackingException(
                $"MLflow at {settings.Address} has no experiment with the id {id}. Correct or unset MLFLOW_EXPERIMENT_ID.")
            : await client.ExperimentByName(name, cancellation) ?? await client.CreateExperiment(name, [Kind], cancellation);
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
}
