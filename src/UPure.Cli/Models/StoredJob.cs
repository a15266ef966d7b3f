using Microsoft.Extensions.DependencyInjection;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A job of the workspace, as a command names it.</summary>
internal sealed record StoredJob(Workspace Workspace, JobRecord Record)
{
    /// <param name="id">Its id, or the first letters of that.</param>
    /// <param name="invocation">Names the workspace.</param>
    public static StoredJob Find(string id, Invocation invocation)
    {
        var workspace = Workspace.Open(invocation.Arguments.GetRequiredValue(CommonOptions.Workspace));
        var jobs = workspace.Experiments().SelectMany(experiment => experiment.Jobs).Reverse()
            .Where(job => job.Id.StartsWith(id, StringComparison.OrdinalIgnoreCase)).DistinctBy(job => job.Id).ToList();
        return jobs switch
        {
            [] => throw new InputException($"No job's id begins with '{id}'. 'upure results --view jobs' lists the ids."),
            [_, _, ..] => throw new InputException($"The ids of {jobs.Count} jobs begin with '{id}'. Give more of it."),
            [var only] => new(workspace, only),
        };
    }

    /// <summary>Loads its data, and gives all that a finished stage of it worked on.</summary>
    public StageContext Open(StageId stage, string device, Invocation invocation, IServiceProvider services)
    {
        var task = new StageTask(stage, Record, device, Environment.ProcessorCount, CheckpointSeconds: 0);
        return Workspace.Stages.IsFinished(stage)
            ? services.GetRequiredService<StageRunner>().Open(task, invocation.Terminal, invocation.Cancellation)
            : throw new InputException($"Job {Record.Id} is not finished. Run its experiment first.");
    }
}
