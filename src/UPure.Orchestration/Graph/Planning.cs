using System.ComponentModel;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Sdk.Registration;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Turns a plan into a stage graph.</summary>
public static class Planning
{
    /// <summary>Loads every data set once, checks the plan against it, and keys the stages by its content.</summary>
    public static StageGraph WithData(Plan plan, DataLoader loader, IServiceProvider services, PluginContext context)
    {
        var known = ForEachDataset(plan, dataset =>
        {
            var data = loader.Load(dataset, context);
            return (data.Record, data.Facts);
        });
        plan.Check(job => known[job.Dataset].Facts, services);
        var accounts = new JobAccounts(services);
        return new StageGraph(plan, job => accounts.Of(job, known[job.Dataset].Record, known[job.Dataset].Facts), new(
            plan.File, CommitOf(plan.File)));
    }

    /// <summary>Reads no data: a data set is taken to be as the workspace last saw it, or else to be new.</summary>
    public static StageGraph WithoutData(Plan plan, Workspace? workspace)
    {
        var recorded = (workspace?.Experiments() ?? []).SelectMany(experiment => experiment.Jobs).Reverse().ToList();
        var known = ForEachDataset(plan, dataset =>
            recorded.Find(job => Reads(job, dataset))?.Data ?? new(dataset.Plugin.Name, DataLoader.KeyOf(dataset), [], 0, 0, 0));
        return new StageGraph(plan, job => known[job.Dataset], new(plan.File));
    }

    private static Dictionary<PluginChoice, T> ForEachDataset<T>(Plan plan, Func<PluginChoice, T> examine) =>
        plan.Jobs.Select(job => job.Dataset).Distinct().GroupBy(DataLoader.KeyOf)
            .Select(equal => (Choices: equal, Finding: examine(equal.First())))
            .SelectMany(examined => examined.Choices.Select(choice => (choice, examined.Finding)))
            .ToDictionary();

    private static bool Reads(JobRecord job, PluginChoice dataset) =>
        job.Data.Name == dataset.Plugin.Name && dataset.Plugin.Options.All(option => Agrees(job, dataset, option));

    private static bool Agrees(JobRecord job, PluginChoice dataset, OptionDescriptor option)
    {
        string? wanted = dataset.Options.TryGetValue(option.Name, out object? value)
            ? JobNames.Text(ParamValues.ToJson(value))
            : null;
        string? recorded = job.Params.TryGetValue($"dataset.{option.Name}", out var json) ? JobNames.Text(json) : null;
        bool isPath = option.Type == OptionType.Path && recorded is not null && Path.IsPathFullyQualified(job.Source.File);
        return wanted == (isPath ? Path.GetFullPath(recorded!, Path.GetDirectoryName(job.Source.File)!) : recorded);
    }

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
