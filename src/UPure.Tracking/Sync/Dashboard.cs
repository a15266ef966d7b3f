namespace UPure.Tracking;

/// <summary>Finds the page with an experiment's table of runs.</summary>
internal static class Dashboard
{
    // The experiment's own address opens an empty GenAI page in 3.10, and /runs an empty list of models in 3.1. 3.7 takes both.
    private static readonly Version HasRunsPage = new(3, 7);

    /// <summary>Null if the server has no dashboard that we can find.</summary>
    public static async Task<string?> Link(
        MlflowClient client, TrackingSettings settings, string experimentId, CancellationToken cancellation)
    {
        if (settings.IsDatabricks)
        {
            return $"{settings.Address}/ml/experiments/{experimentId}";
        }

        string query = settings.Workspace is { } workspace ? $"?workspace={Uri.EscapeDataString(workspace)}" : "";
        string At(string address, Version? version) =>
            $"{address}/#/experiments/{experimentId}{(version >= HasRunsPage ? "/runs" : "")}{query}";

        var (status, text) = await client.Page($"{settings.Address}/version", cancellation);
        if (status != 404 || (await client.Page($"{settings.Address}/", cancellation)).Status != 404)
        {
            return At(settings.Address, Parse(text));
        }

        // --static-prefix has moved the dashboard, and the server tells no one where to.
        foreach (string address in new[] { settings.StaticPrefix, "mlflow" }.OfType<string>().Distinct()
            .Select(prefix => $"{settings.Address}/{prefix}"))
        {
            if (Parse((await client.Page($"{address}/version", cancellation)).Text) is { } version)
            {
                return At(address, version);
            }
        }

        return null;
    }

    private static Version? Parse(string text) =>
        Version.TryParse(string.Join('.', text.Split('.', 3).Take(2)), out var version) ? version : null;
}
