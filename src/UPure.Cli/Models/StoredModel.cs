using UPure.Imaging;
using UPure.Orchestration;
using UPure.Plugins.Datasets;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A trained model with all that is needed to use it.</summary>
internal sealed record StoredModel(WeightsFile File, ModelCard Card)
{
    public static StoredModel OfExport(string path)
    {
        var file = WeightsFile.Open(path, "Export it again, or give a job's id.");
        return new(file, file.Card ?? throw new InputException(
            $"{path} does not name its model and classes, as the files of 'upure export' do. Export the job again. " +
            "For weights from elsewhere, first run a job with model.weights and training.steps=0 on their data."));
    }

    /// <param name="workspace">Where the job is.</param>
    /// <param name="id">Its id, or the first letters of that.</param>
    /// <param name="terminal">Is told what the model lacks of its job.</param>
    public static StoredModel OfJob(Workspace workspace, string id, Terminal terminal)
    {
        var jobs = workspace.Experiments().SelectMany(experiment => experiment.Jobs).Reverse()
            .Where(job => job.Id.StartsWith(id, StringComparison.OrdinalIgnoreCase)).DistinctBy(job => job.Id).ToList();
        var job = jobs switch
        {
            [] => throw new InputException($"No job's id begins with '{id}'. 'upure results --view jobs' lists the ids."),
            [_, _, ..] => throw new InputException($"The ids of {jobs.Count} jobs begin with '{id}'. Give more of it."),
            [var only] => only,
        };
        var stage = job.Model() ?? throw new InputException($"Job {job.Id} has no algorithm, so it has no model.");
        if (!workspace.Stages.IsFinished(stage))
        {
            throw new InputException($"The model of job {job.Id} is not finished. Run its experiment first.");
        }

        if (job.Find(StageKind.Guard) is not null)
        {
            terminal.Warn($"The input guards of job {job.Id} are no part of its model, so new images reach it unguarded.");
        }

        if (job.Data.Shape is null)
        {
            terminal.Warn(
                $"The record of job {job.Id} lacks its images' size. Run its experiment again: that trains nothing.");
        }

        return new(ModelFile.Open(workspace.Stages.Output(stage, ModelFile.Name)), CardOf(job));
    }

    private static ModelCard CardOf(JobRecord job)
    {
        const string Prefix = "model.";
        string? Value(string key) => job.Params.TryGetValue(key, out var value) ? value.ToString() : null;
        return new(
            Value("model")!,
            job.Params.Keys.Where(key => key.StartsWith(Prefix, StringComparison.Ordinal))
                .ToDictionary(key => key[Prefix.Length..], key => Value(key)!),
            job.Data.Classes,
            job.Data.Shape is [var channels, var height, var width] ? new(channels, height, width) : null,
            Enum.TryParse(Value("dataset.background"), ignoreCase: true, out Background background)
                ? Fitting.LevelOf(background)
                : null);
    }
}
