using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Sdk.Registration;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Turns a plan into a stage graph.</summary>
public sealed class Planning(PluginCatalog catalog, DataLoader loader, IServiceProvider services)
{
    private readonly PathDigests digests = new();

    /// <summary>Loads every data set once, checks the plan against it, and keys the stages by its content.</summary>
    public StageGraph WithData(Plan plan, Workspace? workspace, PluginContext context)
    {
        var known = ForEachDataset(plan, dataset =>
        {
            var data = loader.Load(dataset, context);
            return (data.Record, data.Facts);
        });
        plan.Check(job => known[job.Dataset].Facts, services);
        var accounts = new JobAccounts(services);
        DataRecord DataOf(Job job) => accounts.Of(job, known[job.Dataset].Record, known[job.Dataset].Facts);
        var source = Git.SourceOf(plan.File) with { Overrides = plan.Overrides };
        return new StageGraph(plan, PlannerFor(plan.File, workspace?.Builds()), DataOf, source, withVersions: true);
    }

    /// <summary>Reads no data: a data set is taken to be as the workspace last saw it, or else to be new.</summary>
    public StageGraph WithoutData(Plan plan, Workspace? workspace, IReadOnlyList<ExperimentRecord> experiments)
    {
        var recorded = experiments.SelectMany(experiment => experiment.Jobs).Reverse().ToList();
        var known = ForEachDataset(plan, dataset =>
            recorded.Find(job => Reads(job, dataset))?.Data ?? new(dataset.Plugin.Name, DataLoader.KeyOf(dataset), [], 0, 0, 0));
        var planner = PlannerFor(plan.File, workspace?.Builds());
        return new StageGraph(plan, planner, job => known[job.Dataset], new(plan.File), withVersions: false);
    }

    /// <summary>
    /// Adds a graph's jobs to their experiment, with the versions of the plugins, files and data that make them.
    /// </summary>
    /// <param name="typed">The experiment file and the flags, as the user gave them.</param>
    public void Record(Workspace workspace, Plan plan, StageGraph graph, (string File, IReadOnlyList<string> Flags) typed)
    {
        var outside = catalog.All.Where(plugin => plugin.Fingerprint.Length > 0).DistinctBy(plugin => plugin.Code.Value).ToList();
        if (outside.Count > 0)
        {
            workspace.Record(outside.ToDictionary(plugin => plugin.Code.Value, plugin => new BuildRecord(
                PluginInputs.NameOf(plugin), plugin.Fingerprint, plugin.Implementation.Assembly.Location,
                plugin.Implementation.FullName!)));
        }

        var builds = workspace.Builds();
        var planned = graph.Jobs.Select(job => job.Id).ToHashSet();
        var dated = workspace.Experiments().Where(experiment => experiment.Name == plan.Name)
            .SelectMany(experiment => experiment.Jobs)
            .Where(job => job.Versions is null && !planned.Contains(job.Id))
            .Select(job => WithVersions(job, builds)).ToList();
        var versions = graph.Jobs.SelectMany(job => job.VersionsWithData())
            .Concat(outside.Select(plugin => KeyValuePair.Create(PluginInputs.NameOf(plugin), PluginInputs.VersionOf(plugin))))
            .DistinctBy(version => version.Key).ToDictionary();
        workspace.Record(plan.Name, [.. dated, .. graph.Jobs], new(typed.File, typed.Flags, versions));
    }

    /// <summary>
    /// Releases did not record versions. What enters a stage that has the same key today was as it is today; of the rest, all
    /// that can have changed is taken to have.
    /// </summary>
    private JobRecord WithVersions(JobRecord old, IReadOnlyDictionary<string, BuildRecord> builds)
    {
        StagedJob staged;
        try
        {
            var job = JobReader.FromParams(old.Params, Path.GetDirectoryName(old.Source.File)!, catalog, services);
            staged = PlannerFor(old.Source.File, builds).Of(job, old.Data);
        }
        catch (InputException)
        {
            // Its plugin is not loaded in this run.
            return old;
        }

        var unchanged = staged.Stages.Where(stage => old.Stages.Contains(stage.Id))
            .SelectMany(stage => stage.Inputs.Named).Select(input => input.Name).ToHashSet();
        string firstBuiltIn = InputNames.Version(1, "");
        return old with
        {
            Versions = staged.Versions().ToDictionary(
                version => version.Key,
                version => unchanged.Contains(version.Key) || version.Value == firstBuiltIn
                    ? version.Value
                    : InputNames.Unrecorded),
        };
    }

    private StagePlanner PlannerFor(string file, IReadOnlyDictionary<string, BuildRecord>? builds) =>
        new(catalog, new(Path.GetDirectoryName(file)!, digests.Of, builds));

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
}
