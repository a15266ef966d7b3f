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
        var known = ForEachDataset(plan, job =>
        {
            var data = Validation.HoldOut(loader.Load(job.Dataset, context), job.Split.Validation).Others;
            return (data.Record, data.Facts);
        });
        plan.Check(job => known(job).Facts, services);
        var accounts = new JobAccounts(services);
        DataRecord DataOf(Job job) => accounts.Of(job, known(job).Record, known(job).Facts);
        var source = Git.SourceOf(plan.File) with { Overrides = plan.Overrides };
        return new StageGraph(plan, PlannerFor(plan.File, workspace?.Builds()), DataOf, source, withVersions: true);
    }

    /// <summary>Reads no data: a data set is taken to be as the workspace last saw it, or else to be new.</summary>
    public StageGraph WithoutData(Plan plan, Workspace? workspace, IReadOnlyList<ExperimentRecord> experiments)
    {
        var recorded = experiments.SelectMany(experiment => experiment.Jobs).Reverse().ToList();
        var known = ForEachDataset(plan, job => recorded.Find(old => Reads(old, job))?.Data
            ?? new(
                job.Dataset.Plugin.Name, Validation.DigestOf(DataLoader.KeyOf(job.Dataset), job.Split.Validation), [], 0, 0, 0));
        var planner = PlannerFor(plan.File, workspace?.Builds());
        return new StageGraph(plan, planner, known, new(plan.File), withVersions: false);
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
        workspace.Record(plan.Name, [.. dated, .. graph.Jobs], new(typed.File, typed.Flags, versions)
        {
            Display = plan.Display is []
                ? null
                : [.. plan.Display.Select(entry => new DisplayName(entry.Slot, entry.Pattern, entry.Name))],
        });
    }

    /// <summary>
    /// Releases did not record versions. What enters a stage that has the same key today was as it is today; of the rest, all
    /// that can have changed is taken to have.
    /// </summary>
    private JobRecord WithVersions(JobRecord old, IReadOnlyDictionary<string, BuildRecord> builds)
    {
        Job job;
        try
        {
            job = JobReader.FromParams(old.Params, Path.GetDirectoryName(old.Source.File)!, catalog, services);
        }
        catch (InputException)
        {
            // Its plugin is not loaded in this run.
            return old;
        }

        var staged = PlannerFor(old.Source.File, builds).Of(job, old.Data);
        var unchanged = staged.Stages.Where(stage => old.Stages.Contains(stage.Id))
            .SelectMany(stage => stage.Inputs.Named).Select(input => input.Name).ToHashSet();
        string firstBuiltIn = InputNames.Version(1, "");
        return old with
        {
            Versions = staged.Versions(job.Dataset).ToDictionary(
                version => version.Key,
                version => unchanged.Contains(version.Key) || version.Value == firstBuiltIn || InputNames.IsDataset(version.Key)
                    ? version.Value
                    : InputNames.Unrecorded),
        };
    }

    private StagePlanner PlannerFor(string file, IReadOnlyDictionary<string, BuildRecord>? builds) =>
        new(catalog, new(Path.GetDirectoryName(file)!, digests.Of, builds));

    /// <summary>Examines one job of each that read the same images, those of one data set in a row.</summary>
    private static Func<Job, T> ForEachDataset<T>(Plan plan, Func<Job, T> examine)
    {
        // The jobs of one data set's section share its choice and its split.
        var findings = new Dictionary<PluginChoice, T>();
        foreach (var dataset in plan.Jobs.DistinctBy(job => job.Dataset).GroupBy(job => DataLoader.KeyOf(job.Dataset)))
        {
            foreach (var same in dataset.GroupBy(job => Identities.Join(job.Split.Validation)))
            {
                var finding = examine(same.First());
                same.ToList().ForEach(job => findings[job.Dataset] = finding);
            }
        }

        return job => findings[job.Dataset];
    }

    private static bool Reads(JobRecord old, Job job) =>
        old.Data.Name == job.Dataset.Plugin.Name
        && job.Dataset.Plugin.Options.All(option => Agrees(old, job.Dataset, option))
        && old.Params.GetValueOrDefault("dataset.validation").ToString()
            == (job.Params.TryGetValue("dataset.validation", out object? share) ? ParamValues.ToJson(share).ToString() : "");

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
