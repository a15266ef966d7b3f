namespace UPure.Tracking;

/// <summary>Stores runs' files, and marks each run with the edition that it has.</summary>
internal sealed class FileSender(
    MlflowClient client, TrackingSettings settings, SyncResult result, CancellationToken cancellation)
{
    private Task<string?>? doubt;
    private bool unsupported;
    private bool failing;

    /// <summary>False if the files are still to be sent.</summary>
    public async Task<bool> Send(Run run, RunFiles? files)
    {
        if (files is null || run.IsDeleted || run.Tag(Tags.Artifacts) == files.Edition || unsupported)
        {
            return true;
        }

        try
        {
            return !failing && await Upload(run, files);
        }
        catch (TrackingException fault) when (fault.Code == Refusals.NoArtifactsCode)
        {
            result.Warn(fault.Message);
            return unsupported = true;
        }
        catch (TrackingException fault)
        {
            result.Fail($"The files of run '{run.Info.RunName}' were not sent. {fault.Message}", fault);
            failing = fault.IsOutage;
            return false;
        }
    }

    private async Task<bool> Upload(Run run, RunFiles files)
    {
        var store = ArtifactStore.Of(run.Info, client, settings);
        foreach (var file in files.Render())
        {
            await store.Put(file, cancellation);
            doubt ??= store.Doubt(file, cancellation);
            result.Files++;
        }

        // Unmarked, so that a sync on another machine sends them again.
        if (doubt is not null && await doubt is { } reason)
        {
            result.Warn(reason);
            return true;
        }

        await client.Log(new Batch(run.Info.RunId, [], [], [new(Tags.Artifacts, files.Edition)]), cancellation);
        return true;
    }
}
