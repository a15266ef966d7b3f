using System.Text.Json.Nodes;

namespace UPure.Tracking;

/// <summary>
/// The states of the dashboard's page that show a grid at a glance. The page takes a state as it is and fails on one that lacks a
/// key, so each has all the keys of the page's own.
/// </summary>
internal sealed class PreparedViews(string grid, IReadOnlyList<string> varying, string parentId)
{
    /// <summary>An experiment's tag holds 5,000 characters.</summary>
    private const int MostParams = 16;
    private const string Section = "defenses";

    // One that no run has gets no column.
    private static readonly string[] Columns =
    [
        "ba", "asr", "hijack", "psnr", "ssim", "rate", "balanced_accuracy", "goal_hit",
        "filter.auroc", "poison_left", "filter.dropped", "guard.auroc",
    ];

    private static readonly string[] Bars = ["asr", "ba", "hijack", "psnr", "filter.auroc", "guard.auroc"];

    public Pair[] ExperimentTags => [Tag(TableKey(grid), Table()), Tag(ChartsKey(grid), Charts())];

    public static string TableKey(string grid) => $"upure-{grid[..12]}";

    public static string ChartsKey(string grid) => $"{TableKey(grid)}-charts";

    private static Pair Tag(string key, JsonObject state) => new($"mlflow.sharedViewState.{key}", state.ToJsonString());

    private static JsonArray List(IEnumerable<JsonNode> items) => [.. items];

    private static JsonObject Chart(string name, string type) => new()
    {
        ["uuid"] = name,
        ["type"] = type,
        ["metricSectionId"] = Section,
        ["runsCountToCompare"] = 100,
        ["deleted"] = false,
        ["isGenerated"] = false,
    };

    private static JsonObject Bar(string metric)
    {
        var chart = Chart(metric, "BAR");
        chart["metricKey"] = metric;
        return chart;
    }

    private static JsonObject TradeOff()
    {
        var chart = Chart("trade-off", "SCATTER");
        chart["xaxis"] = new JsonObject { ["key"] = "asr", ["type"] = "METRIC" };
        chart["yaxis"] = new JsonObject { ["key"] = "ba", ["type"] = "METRIC" };
        return chart;
    }

    private static JsonObject Heading(string id, string name) =>
        new() { ["uuid"] = id, ["name"] = name, ["display"] = id == Section, ["isReordered"] = true };

    /// <summary>
    /// A row for each job, in the order of the plan. Only the order by time would fold them under their parent.
    /// </summary>
    private JsonObject Table() => new()
    {
        ["searchFilter"] = $"tags.`{Tags.Grid}` = '{grid}' and tags.`{Tags.State}` != '{Tags.Superseded}'",
        ["orderByKey"] = $"tags.`{Tags.Order}`",
        ["orderByAsc"] = true,
        ["startTime"] = "ALL",
        ["lifecycleFilter"] = "Active",
        ["datasetsFilter"] = new JsonArray(),
        ["modelVersionFilter"] = "All Runs",
        ["selectedColumns"] = List(
        [
            .. Columns.Select(metric => (JsonNode)$"metrics.`{metric}`"),
            .. varying.Take(MostParams).Select(key => (JsonNode)$"params.`{Limits.Key(key)}`"),
            $"tags.`{Tags.Caveat}`",
            $"tags.`{Tags.Stale}`",
        ]),
        ["runsExpanded"] = new JsonObject { [parentId] = true },
        ["runsPinned"] = new JsonArray(),
        ["runsHidden"] = new JsonArray(),
        ["runsVisibilityMap"] = new JsonObject { [parentId] = false },
        ["runsHiddenMode"] = "SHOW_ALL",
        ["compareRunCharts"] = List([.. Bars.Select(Bar), TradeOff()]),
        ["compareRunSections"] =
            List([Heading(Section, "Defenses"), Heading("model", "Model metrics"), Heading("system", "System metrics")]),
        ["viewMaximized"] = false,
        ["runListHidden"] = false,
        ["isAccordionReordered"] = true,
        ["useGroupedValuesInCharts"] = true,
        ["hideEmptyCharts"] = true,
        ["groupBy"] = null,
        ["groupsExpanded"] = new JsonObject(),
        ["autoRefreshEnabled"] = true,
        ["globalLineChartConfig"] =
            new JsonObject { ["xAxisKey"] = "step", ["lineSmoothness"] = 0, ["selectedXAxisMetricKey"] = "" },
    };

    /// <summary>A bar for each setting: the mean over its seeds, of the jobs that are not stale.</summary>
    private JsonObject Charts()
    {
        var state = Table();
        state["searchFilter"] = $"tags.`{Tags.Parent}` = '{parentId}' and tags.`{Tags.State}` = '{Tags.Current}'";
        state["groupBy"] = new JsonObject
        {
            ["aggregateFunction"] = "average",
            ["groupByKeys"] = List([new JsonObject { ["mode"] = "tag", ["groupByData"] = Tags.Setting }]),
        };
        return state;
    }
}
