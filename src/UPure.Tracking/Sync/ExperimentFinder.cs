namespace UPure.Tracking;

/// <summary>Chooses the MLflow experiment: that of the environment, or else one named like the grid.</summary>
internal static class ExperimentFinder
{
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
            : await client.ExperimentByName(name, cancellation) ?? await client.CreateExperiment(name, cancellation);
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
