using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A stage that takes the place of a finished one, and the input that differs between them.</summary>
public sealed record Rerun(StageId Stage, string Reason);

/// <summary>Finds out why finished work is done again.</summary>
public static class Reruns
{
    /// <summary>
    /// A job succeeds the recorded one with its id or, failing that, the last that has its place in the grid and is no longer
    /// planned. Each of its unfinished stages is compared with that job's finished stage of the same kind and turn.
    /// </summary>
    public static IReadOnlyList<Rerun> Of(
        StageGraph graph, IReadOnlyList<Stage> unfinished, Workspace? workspace, ExperimentRecord? experiment)
    {
        if (workspace is null || experiment is not { Jobs: var recorded } || unfinished.Count == 0)
        {
            return [];
        }

        var left = unfinished.ToDictionary(stage => stage.Id);
        var byId = recorded.ToDictionary(job => job.Id);
        string PlaceOf(JobRecord job) => JobNames.Name(job.Params, graph.VaryingKeys.Union(["attack", "defense", "seed"]));
        var byPlace = recorded.ExceptBy(graph.Jobs.Select(job => job.Id), job => job.Id).ToLookup(PlaceOf);
        var reasons = new OrderedDictionary<StageId, string>();
        foreach (var job in graph.Jobs)
        {
            var old = byId.GetValueOrDefault(job.Id) ?? (byPlace.Count == 0 ? null : byPlace[PlaceOf(job)].LastOrDefault());
            if (old is null)
            {
                continue;
            }

            var pairs = job.Stages.GroupBy(id => id.Kind)
                .SelectMany(same => same.Zip(old.Stages.Where(id => id.Kind == same.Key)));
            foreach (var (id, former) in pairs)
            {
                if (id != former && left.TryGetValue(id, out var stage) && !reasons.ContainsKey(id)
                    && workspace.Stages.IsFinished(former))
                {
                    string? inherited = stage.Needs.Select(need => reasons.GetValueOrDefault(need))
                        .FirstOrDefault(reason => reason is not null);
                    reasons[id] = Difference(workspace.Stages.Inputs(former), stage.Declared!) ?? inherited
                        ?? Guess(old, job, stage.Declared!);
                }
            }
        }

        return [.. reasons.Select(reason => new Rerun(reason.Key, reason.Value))];
    }

    /// <summary>Null if only the stages before it differ, or if the old inputs are not known.</summary>
    private static string? Difference(IReadOnlyDictionary<string, string>? before, JobStage stage)
    {
        var now = stage.Record();
        var versions = stage.Inputs.Named.Where(input => input.IsVersion).Select(input => input.Name).ToHashSet();
        string[] changes =
        [
            .. from name in before?.Keys.Union(now.Keys) ?? []
               let was = before!.GetValueOrDefault(name, "unset")
               let value = now.GetValueOrDefault(name, "unset")
               where was != value && !InputNames.IsStage(name)
               select name == InputNames.Data || InputNames.PathIn(name) is not null ? $"the {name} changed"
                   : $"{(versions.Contains(name) ? $"the {name}" : name)} changed from {was} to {value}",
        ];
        return changes.Length == 0 ? null : string.Join("; ", changes);
    }

    /// <summary>For a stage of a release that did not record its inputs.</summary>
    private static string Guess(JobRecord old, JobRecord job, JobStage stage)
    {
        string[] settings =
        [
            .. old.Params.Keys.Union(job.Params.Keys)
                .Where(key => old.Params.GetValueOrDefault(key).ToString() != job.Params.GetValueOrDefault(key).ToString()),
        ];
        string[] suspects =
        [
            .. stage.Inputs.Named.Where(input => input.IsVersion && input.Value != InputNames.Version(1, ""))
                .Select(input => $"the {input.Name}").Distinct().DefaultIfEmpty("upure's own part of the stage"),
        ];
        return old.Data.Digest != job.Data.Digest ? "the data changed"
            : settings.Length > 0 ? $"{string.Join(", ", settings)} changed"
            : $"{string.Join(" or ", suspects)} changed";
    }
}
