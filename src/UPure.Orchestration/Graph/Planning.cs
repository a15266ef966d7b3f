using System.ComponentModel;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Turns a plan into a stage graph.</summary>
public static class Planning
{
    /// <summary>Loads every data set once, checks the plan against it, and keys the stages by its content.</summary>
    public static StageGraph WithData(Plan plan, DataLoader loader, IServiceProvider services, PluginContext context)
    {
        var known = new Dictionary<string, (DataRecord Record, DataFacts Facts)>();
        foreach (var dataset in plan.Jobs.Select(job => job.Dataset).DistinctBy(DataLoader.KeyOf))
        {
            var data = loader.Load(dataset, context);
            known[DataLoader.KeyOf(dataset)] = (data.Record, data.Facts);
        }

        plan.Check(job => known[DataLoader.KeyOf(job.Dataset)].Facts, services);
        return new StageGraph(plan, job => known[DataLoader.KeyOf(job.Dataset)].Record, new(plan.File, CommitOf(plan.File)));
    }

    /// <summary>Reads no data: a data set is taken to be as the workspace last saw it, or else to be new.</summary>
    public static StageGraph WithoutData(Plan plan, Workspace? workspace)
    {
        var recorded = (workspace?.Experiments() ?? []).SelectMany(experiment => experiment.Jobs).Reverse().ToList();
        var known = new Dictionary<string, DataRecord>();
        DataRecord DataOf(Job job)
        {
            string key = DataLoader.KeyOf(job.Dataset);
            return known.TryGetValue(key, out var data) ? data
                : known[key] = recorded.Find(other => ReadsSameData(job, other))?.Data ?? new(job.Dataset.Plugin.Name, key, [], 0, 0, 0);
        }

        return new StageGraph(plan, DataOf, new(plan.File));
    }

    private static bool ReadsSameData(Job job, JobRecord other) =>
        other.Data.Name == job.Dataset.Plugin.Name && job.Dataset.Plugin.Options.All(option =>
        {
            string? ours = job.Dataset.Options.TryGetValue(option.Name, out object? value) ? JobNames.Text(ParamValues.ToJson(value)) : null;
            string? theirs = other.Params.TryGetValue($"dataset.{option.Name}", out var json) ? JobNames.Text(json) : null;
            return ours == (option.Type == Sdk.Registration.OptionType.Path && theirs is not null ? Path.GetFullPath(theirs, Path.GetDirectoryName(other.Source.File)!) : theirs);
        });

    private static string? CommitOf(string file)
    {
        try
        {
            var git = Shell.Run("git", ["-C", Path.GetDirectoryName(file)!, "rev-parse", "HEAD"]);
            return git.ExitCode == 0 ? git.Output.Trim() : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
