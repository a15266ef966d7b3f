using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>The files of a job's run, as far as its stages are finished.</summary>
internal sealed class JobFiles(JobState job, StageStore store, Renderers renderers)
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly StageId? measured = job.Stage(StageKind.Measure) is { Status: Status.Finished } measure ? measure.Id : null;

    private readonly List<(StageState Stage, IReadOnlyList<string> Saved)> further =
    [
        .. from stage in job.Stages
        where stage.Status == Status.Finished
        let saved = store.Attachments(stage.Id)
        where saved.Count > 0 || stage.Id.Kind is StageKind.Filter or StageKind.Guard
        select (stage, saved),
    ];

    private readonly StageId? model = renderers.Model is not null
        && job.Stages.LastOrDefault(stage =>
            stage.Id.Kind is StageKind.Train or StageKind.Repair) is { Status: Status.Finished } last
            ? last.Id
            : null;

    private bool HasAccount => job.Record.Data.TrainCounts is not null;

    /// <summary>The edition changes only when there is a further file.</summary>
    public RunFiles Of(string runKey)
    {
        var stages = further.Select(each => each.Stage.Id.ToString()).Concat(model is null ? [] : [$"model {model}"]);
        return new(Limits.Digest([runKey, $"{measured}", .. HasAccount ? stages.Append("data") : stages]), Render);
    }

    private IEnumerable<Artifact> Render()
    {
        var stages = job.Stages.Select(stage => stage.Id.ToString());
        var resolved = new { job.Experiment, job.Id, job.Params, Stages = stages, job.Record.Data, job.Record.Source };
        yield return new("job.json", JsonSerializer.SerializeToUtf8Bytes(resolved, Readable));
        if (HasAccount)
        {
            yield return new("data.txt", Encoding.UTF8.GetBytes(DataAccount.Text(job.Record.Data)));
        }

        if (measured is { } id && store.Panel(id) is { } panel)
        {
            yield return new("samples.png", renderers.Panel(panel));
        }

        foreach (var file in model is null ? [] : renderers.Model!(job))
        {
            yield return file;
        }

        foreach (var (stage, saved) in further)
        {
            var plots = store.Scores(stage.Id) is { } scores ? renderers.Scores(stage.Id.Kind, scores) : [];
            foreach (var (name, content) in plots.Concat(saved.Select(path => (Path.GetFileName(path), File.ReadAllBytes(path)))))
            {
                yield return new($"{StageNames.Of(job, stage)}/{name}", content);
            }
        }
    }
}
