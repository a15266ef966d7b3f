namespace UPure.Reporting;

/// <summary>One experiment's part of the report.</summary>
internal static class HtmlExperiment
{
    private const int OpenWarnings = 4;
    private const int MostClasses = 30;

    private static readonly Markup LeftOut = new(
        "<p class=\"note\">This grid has more than are shown. Filters choose others: <code>upure report key=value</code>.</p>");

    public static Markup Render(ReportContent content, string id, HtmlFigures figures)
    {
        var grid = content.Grid;
        var paper = PaperTable.Build(grid, new());
        var panels = content.Panels.Select(entry => HtmlFigures.Panel(entry.Title, entry.Setting, entry.Panel));
        List<(string Heading, Markup Body)> parts =
        [
            .. BenchmarkTable.Suits(grid)
                ? [("Attack by defense", Tabs(grid, HeatMap.Views(grid)))]
                : Array.Empty<(string, Markup)>(),
            ("Results", Markup.Of($"{Tables(grid)}{Warnings(grid)}{DataWarnings(grid)}{Failures(grid)}")),
            .. content.Sections.Where(section => section.Charts.Count > 0).Select(section =>
                (section.Heading, Markup.Of($"{figures.Charts(grid.Name, section.Charts)}{(section.More ? LeftOut : default)}"))),
        ];
        if (content.Panels.Count > 0)
        {
            parts.Add(("Images", Markup.Of($"""
                <p class="lead">The residual is what the defense leaves of the trigger; both are amplified around grey.
                The last row is the DCT spectrum: low frequencies at the top left, and brighter for more energy.</p>
                <div class="figures">{panels}</div>{(content.MorePanels ? LeftOut : default)}
                """)));
        }

        if (content.Saved.Count > 0)
        {
            var saved = Markup.Of($"<div class=\"figures\">{content.Saved.Select(file => file.Render())}</div>");
            parts.Add(("From plugins", Markup.Of($"{saved}{(content.MoreSaved ? LeftOut : default)}")));
        }

        if (paper.Rows.Count > 0)
        {
            parts.Add(("Beside the paper", Markup.Of($"<div class=\"card\">{HtmlTable.Render(paper)}</div>")));
        }

        Markup[] facts = [Facts("Shared by every job", Fixed(grid)), Facts("Provenance", Provenance(grid)), Data(grid)];
        parts.Add(("Setup", Markup.Of($"<div class=\"figures\">{facts}</div>")));
        return Markup.Of($"""
            <section class="experiment" id="{id}">
            <header><h2>{grid.Name}</h2><p class="lead">{Outline(grid)}</p>
            <nav aria-label="Parts">
            {parts.Select((part, index) => Markup.Of($"<a href=\"#{id}-{index}\">{part.Heading}</a>"))}
            </nav></header>
            {Mixings(grid)}
            {parts.Select((part, index) => Markup.Of($"<h3 id=\"{id}-{index}\">{part.Heading}</h3>\n{part.Body}\n"))}
            </section>
            """);
    }

    private static string Outline(Grid grid)
    {
        var statuses = grid.Jobs.CountBy(job => job.Status)
            .Select(status => $"{status.Value} {status.Key.Word}");
        var datasets = grid.Settings.Select(setting => setting.Data.Name).Distinct();
        return $"{Words.Counted(grid.Jobs.Count(), "job")} ({string.Join(", ", statuses)}) " +
            $"in {Words.Counted(grid.Settings.Count, "setting")} " +
            $"and {Words.Counted(grid.Jobs.DistinctBy(Setting.SeedOf).Count(), "seed")}, on {string.Join(", ", datasets)}.";
    }

    private static Markup Tables(Grid grid)
    {
        (string Name, ResultsQuery Query)[] views =
        [
            ("Summary", new()),
            ("Intervals", new() { Spread = Spread.Interval, Metrics = grid.Trains ? ["ba", "asr", "hijack", "ra"] : [] }),
            ("Seeds", new() { Layout = ResultsLayout.Seeds }),
            ("Against no defense", new() { Layout = ResultsLayout.Paired }),
            ("Tuned", new() { Layout = ResultsLayout.Tuned }),
            ("Pivot", new() { Layout = ResultsLayout.Pivot }),
            ("Jobs", new() { Layout = ResultsLayout.Jobs, Metrics = ["all"] }),
        ];
        bool hasSeeds = grid.Settings.Any(setting => setting.Jobs.Count > 1);
        return Tabs(grid, views.Where(view => hasSeeds || view.Name is not ("Intervals" or "Seeds")));
    }

    private static Markup Tabs(Grid grid, IEnumerable<(string Name, ResultsQuery Query)> views)
    {
        var tables = views
            .Select(view => (view.Name, Table: ResultsView.TableOf(grid, view.Query))).Where(view => view.Table.Rows.Count > 0)
            .ToList();
        var tabs = tables.Select((view, index) =>
            Markup.Of($"<button aria-pressed=\"{(index == 0 ? "true" : "false")}\">{view.Name}</button>"));
        var bodies = tables.Select((view, index) =>
            Markup.Of($"<div class=\"view\"{(index == 0 ? "" : " hidden")}>{HtmlTable.Render(view.Table)}</div>"));
        return Markup.Of($"""
            <div class="card tables"><div class="tools"><div class="tabs">{tabs}</div>
            <label><output></output>
            <input type="search" aria-label="Filter rows" placeholder="Filter, such as: upure asr&lt;10"></label></div>
            {bodies}
            </div>
            """);
    }

    private static Markup Mixings(Grid grid) =>
        Notice("Different code or data made these results", [.. grid.Mixings.Select(mixing => ("Warning", mixing.Warning))]);

    private static Markup Warnings(Grid grid) =>
        Notice("Where ASR misleads",
            [.. ResultWarnings.Of(grid).OrderBy(warning => warning.Kind).Select(warning => (warning.Subject, warning.Text))]);

    private static Markup DataWarnings(Grid grid) => Notice("About the data",
    [
        .. PoolValue.Warnings(grid),
        .. grid.Jobs.Select(job => job.Record.Data)
            .SelectMany(data => (data.Warnings ?? []).Select(warning => (data.Name, warning))).Distinct(),
        .. Imbalance.In(grid).Select(warning => ("BA", warning)),
    ]);

    // Records of the first release have nothing that the provenance does not say.
    private static Markup Data(Grid grid) =>
        grid.Jobs.Select(job => job.Record.Data).Where(data => data.TrainCounts is not null).ToList() is [_, ..] records
            ? Markup.Of($"""
                <div class="card facts"><h4>What was read</h4>
                <pre>{LocalPaths.Hidden(string.Join('\n', DataAccount.Lines(records, MostClasses)))}</pre></div>
                """)
            : default;

    private static Markup Failures(Grid grid) => Notice("Failed jobs",
    [
        .. from setting in grid.Settings
        from job in setting.Jobs
        from stage in job.Stages
        where stage.Failure is not null
        select ($"{grid.Naming.Label(setting)}, seed {Setting.SeedOf(job)}", stage.Failure!.Message),
    ]);

    private static Markup Notice(string heading, List<(string Subject, string Text)> items) =>
        items.Count == 0 ? default : Markup.Of($"""
        <details class="notice"{(items.Count <= OpenWarnings ? " open" : "")}><summary>{heading} ({items.Count})</summary>
        <ul>{items.Select(item => Markup.Of($"<li><b>{item.Subject}</b>: {LocalPaths.Hidden(item.Text)}</li>"))}</ul></details>
        """);

    private static Markup Facts(string heading, IEnumerable<(string, string)> facts) =>
        Markup.Of($"<div class=\"card facts\"><h4>{heading}</h4>{Markup.Definitions(Hidden(facts))}</div>");

    private static IEnumerable<(string, string)> Hidden(IEnumerable<(string Term, string Text)> facts) =>
        facts.Select(fact => (LocalPaths.Hidden(fact.Term), LocalPaths.Hidden(fact.Text)));

    // A plugin's options stand beside its name, as in the tables.
    private static IEnumerable<(string, string)> Fixed(Grid grid) => grid.Settings[0].Params
        .Where(param => grid.Settings.All(setting => setting[param.Key] == param.Value))
        .GroupBy(
            param => JobNames.SectionOf(param.Key),
            param => param.Key.Split('.', 2) is [_, var option] ? $"{option}={grid.Settings[0].Shown(param.Key)}" : param.Value)
        .Select(section => (section.Key, string.Join(", ", section)));

    private static IEnumerable<(string, string)> Provenance(Grid grid)
    {
        var results = grid.Jobs.SelectMany(job => job.Stages).DistinctBy(stage => stage.Id).Select(stage => stage.Result)
            .OfType<StageResult>().ToList();
        IEnumerable<(string Name, string? Value)> facts =
        [
            .. grid.Jobs.Select(job => ("file", Path.GetFileName(job.Record.Source.File))),
            .. grid.Jobs.Select(job => ("commit", job.Record.Source is { GitTree: "dirty" } dirty
                ? $"{dirty.GitCommit} (dirty: with uncommitted changes)"
                : job.Record.Source.GitCommit)),
            .. grid.Jobs.SelectMany(job => job.Record.Versions?.AsEnumerable() ?? []).Distinct()
            .Select(version => (version.Key, version.Value)),
            .. grid.Settings.Select(setting => setting.Data).Select(data =>
                ("data", $"{data.Name}: {data.Train} train, {data.Unlabeled} unlabeled, {data.Test} test; digest {data.Digest}")),
            .. results.SelectMany(result => result.Provenance).Where(fact => fact.Key != "libtorch_folder")
            .Select(fact => (fact.Key, fact.Value)),
            ("working time", Words.Duration(results.Sum(result => result.Seconds))),
            ("last result", results.Count == 0
                ? null
                : Invariant($"{results.Max(result => result.Finished).UtcDateTime:yyyy-MM-dd HH:mm} UTC")),
        ];
        return facts.Where(fact => fact.Value is not null)
            .GroupBy(fact => fact.Name, (name, same) => (name, string.Join("; ", same.Select(fact => fact.Value).Distinct())));
    }
}
