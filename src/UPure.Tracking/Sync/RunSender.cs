namespace UPure.Tracking;

/// <summary>Makes the runs of one grid on the server equal to their views, by sending only the difference.</summary>
internal sealed class RunSender(
    MlflowClient client, string experimentId, string grid, SyncResult result, CancellationToken cancellation)
{
    private ILookup<string?, Run>? listed;

    /// <summary>Whether a run was left alone because a user had deleted it.</summary>
    public bool MetDeleted { get; private set; }

    /// <summary>Fetches the whole grid at once, which spares a search for each run.</summary>
    public async Task ListAll() =>
        listed = (await client.Search([experimentId], new(Tags.Grid, grid), cancellation)).ToLookup(run => run.Tag(Tags.Run));

    /// <summary>
    /// Marks and ends the listed runs whose jobs the workspace has dropped or replaced, since nothing else ever will.
    /// </summary>
    public async Task SupersedeAllBut(IReadOnlySet<string?> keys)
    {
        var dropped = listed?.Where(runs => !keys.Contains(runs.Key)).SelectMany(runs => runs) ?? [];
        foreach (var run in dropped.Where(run => !run.IsDeleted && run.Tag(Tags.State) != Tags.Superseded))
        {
            var (id, info) = (run.Info.RunId, run.Info);
            string name = Limits.Clip($"({Tags.Superseded}) {run.Tag(Tags.Name) ?? info.RunName}", Limits.RunName);
            var update = info.Status is "RUNNING" or "SCHEDULED"
                ? new RunUpdate(id, "KILLED", DateTimeOffset.UtcNow.ToUnixTimeMilliseconds())
                : new(id, info.Status, info.EndTime);
            await client.Update(update with { RunName = run.Tag(Tags.Name) == info.RunName ? name : null }, cancellation);
            await client.Log(new Batch(id, [], [], [new(Tags.State, Tags.Superseded), new(Tags.Name, name)]), cancellation);
            result.RunsUpdated++;
        }
    }

    /// <summary>Stores the prepared views with the experiment. False if the server will not have them.</summary>
    public async Task<bool> Send(PreparedViews views, Run parent)
    {
        var tags = views.ExperimentTags;
        string edition = Limits.Digest(tags.Select(tag => tag.Value));
        if (parent.IsDeleted || tags.Any(tag => tag.Value.Length > Limits.TagValue))
        {
            return false;
        }

        try
        {
            if (parent.Tag(Tags.Views) != edition)
            {
                foreach (var tag in tags)
                {
                    await client.SetExperimentTag(experimentId, tag, cancellation);
                }

                await client.Log(new Batch(parent.Info.RunId, [], [], [new(Tags.Views, edition)]), cancellation);
            }

            return true;
        }
        catch (TrackingException fault) when (!fault.IsOutage || fault.Status is not null)
        {
            return false;
        }
    }

    /// <summary>Sends all but the files, and returns the run as it was found or created.</summary>
    public async Task<Run> Send(RunView view, Run? parent)
    {
        var identity = new Pair(Tags.Run, view.Key);
        Pair[] nesting = parent is null ? [] : [new(Tags.Parent, parent.Info.RunId)];
        Pair[] place = [identity, new(Tags.Grid, grid), .. nesting];
        if (await Find(identity) is { } found)
        {
            MetDeleted |= found.IsDeleted;
            result.RunsUpdated += !found.IsDeleted && await Complete(found, view, place) ? 1 : 0;
            return found;
        }

        string user = Environment.UserName;
        var run = new NewRun(
            experimentId, view.Name, view.Started.ToUnixTimeMilliseconds(), user, [.. place, new("mlflow.user", user)]);
        var created = await client.CreateRun(run, identity, cancellation);
        result.RunsCreated++;
        await Complete(created, view, place);
        return created;
    }

    private async Task<Run?> Find(Pair identity)
    {
        var runs = (listed?[identity.Value] ?? await client.Search([experimentId], identity, cancellation))
            .OrderBy(run => run.Tag(Tags.Name) is null)
            .ThenBy(run => run.IsDeleted)
            .ThenBy(run => run.Info.RunId, StringComparer.Ordinal)
            .ToList();

        // A creation that timed out can still be carried out after its retry. It leaves a twin that was never written to.
        static bool IsBlank(Run run) => run.Data is { Params: null, Metrics: null } && run.Tag(Tags.Name) is null;
        foreach (var twin in runs.Skip(1).Where(run => !run.IsDeleted && IsBlank(run)))
        {
            await client.DeleteRun(twin.Info.RunId, cancellation);
        }

        return runs.FirstOrDefault();
    }

    /// <summary>False if the run lacked nothing.</summary>
    private async Task<bool> Complete(Run run, RunView view, Pair[] place)
    {
        string id = run.Info.RunId;
        bool changed = false;
        Task Change(Task request)
        {
            changed = true;
            return request;
        }

        // Before the tag that records it.
        if (run.Tag(Tags.Name) != view.Name && run.Info.RunName != view.Name)
        {
            await Change(client.Update(new(id, run.Info.Status, run.Info.EndTime, view.Name), cancellation));
        }

        var whole = new Batch(id, view.Params, view.Metrics, [.. place, new(Tags.Name, view.Name), .. view.Tags]);
        foreach (var batch in whole.MissingFrom(run).Split())
        {
            await Change(client.Log(batch, cancellation));
            result.Points += batch.Metrics.Length;
        }

        var digests = (run.Inputs?.DatasetInputs ?? []).Select(known => known.Dataset.Digest);
        if (view.Input is { } input && !digests.Contains(input.Dataset.Digest))
        {
            await Change(client.Log(new Inputs(id, [input]), cancellation));
        }

        foreach (string gone in Tags.Passing.Where(key => run.Tag(key) is not null && view.Tags.All(tag => tag.Key != key)))
        {
            await Change(client.DeleteTag(id, gone, cancellation));
        }

        // Last, so that a run shown as finished has all its numbers.
        if (run.Info.Status != view.MlflowStatus || (view.EndTime is { } end && run.Info.EndTime != end))
        {
            await Change(client.Update(new(id, view.MlflowStatus, view.EndTime), cancellation));
        }

        return changed;
    }
}
