namespace UPure.Tracking;

/// <summary>The page with an experiment's table of runs.</summary>
/// <param name="Link">Opens it as the user last left it.</param>
/// <param name="TakesViews">Whether it can open <see cref="PreparedViews"/>.</param>
internal sealed record Dashboard(string Link, bool TakesViews = false)
{
    // The experiment's own address opens an empty GenAI page in 3.10, and /runs an empty list of models in 3.1. 3.7 takes both.
    private static readonly Version HasRunsPage = new(3, 7);

    // A view's form is private to the page, and another version's may fail on it.
    private static readonly Version ViewsTestedWith = new(3, 10);

    public string LinkTo(string view) =>
        $"{Link}{(Link.Contains('?', StringComparison.Ordinal) ? '&' : '?')}viewStateShareKey={view}";

    /// <summary>Null if the server has no dashboard that we can find.</summary>
    public static async Task<Dashboard?> Find(
        MlflowClient client, TrackingSettings settings, string experimentId, CancellationToken cancellation)
    {
        if (settings.IsDatabricks)
        {
            return new($"{settings.Address}/ml/experiments/{experimentId}");
        }

        string query = settings.Workspace is { } workspace ? $"?workspace={Uri.EscapeDataString(workspace)}" : "";
        Dashboard At(string address, Version? version) => new(
            $"{address}/#/experiments/{experimentId}{(version >= HasRunsPage ? "/runs" : "")}{query}",
            version == ViewsTestedWith);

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
