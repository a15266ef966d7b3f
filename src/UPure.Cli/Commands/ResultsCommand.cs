using System.CommandLine;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class ResultsCommand
{
    public static Argument<string[]> Filters { get; } = new("filters")
    {
        Description = "Conditions that a job must meet, such as experiment=benchmark defense=none,upure 'attack.rate>0'",
    };

    private static readonly Option<ResultsLayout?> View = Choice<ResultsLayout>(
        "--view",
        "Means over seeds (the default), each job, differences from no defense, the paper's layout, its figures, " +
        "a dot for each seed, attack by defense, or the options that did best on validation");

    private static readonly Option<Spread?> Spread = Choice<Spread>(
        "--spread", "Beside each mean: the standard deviation (the default), that and the 95% interval, or nothing");

    private static readonly Option<string[]> Metrics = new("--metrics")
    {
        Description = "The metrics to show, such as ba,asr,psnr, or all",
        HelpName = "NAMES",
    };

    private static readonly Option<string> Across = new("--across")
    {
        Description = "The key that heads a pivot's columns, in place of defense",
        HelpName = "KEY",
    };

    private static readonly Option<string> By = new("--by")
    {
        Description = "The score that the tuned view maximises; by default val.ba less the larger of val.asr and val.hijack",
        HelpName = "SUM",
    };

    public static Command Create() => new Command("results", "Print the results in a workspace, with statistics over seeds")
    {
        Filters, View, Metrics, Spread, Across, By, CommonOptions.Format, CommonOptions.Workspace,
    }.Does(invocation => Select(invocation, (_, jobs, all) => Print(invocation, jobs, all)));

    /// <summary>Opens the workspace, and hands over the jobs that the filters keep and then all jobs.</summary>
    public static ExitCode Select(Invocation invocation, Action<Workspace, IReadOnlyList<JobState>, IReadOnlyList<JobState>> use)
    {
        var workspace = Workspace.Open(invocation.Arguments.GetRequiredValue(CommonOptions.Workspace));
        var all = workspace.Jobs();
        try
        {
            use(workspace, JobFilter.Apply(all, invocation.Arguments.GetValue(Filters) ?? []), all);
            return ExitCode.Done;
        }
        catch (QueryException fault)
        {
            string remedy = fault.Unknown is not var (name, known) ? ""
                : Names.Hint(name, known) is { Length: > 0 } hint ? hint
                : $" Choose from: {string.Join(", ", known)}.";
            throw new InputException(fault.Message + remedy, fault);
        }
    }

    public static string WhyNone(Invocation invocation, IReadOnlyList<JobState> all) =>
        all.Count == 0 ? "The workspace has no jobs yet. Start some with 'upure run'."
        : JobFilter.Unmet(all, invocation.Arguments.GetValue(Filters) ?? []) is (var condition, [_, ..] values)
            ? $"No job meets '{condition}'. The jobs have: {Names.List(values)}."
        : $"None of the workspace's {all.Count} jobs meets the filters. 'upure results --view jobs' lists them.";

    /// <summary>Prints the jobs and the warnings about them. False if the layout has no row for them.</summary>
    public static bool Show(Invocation invocation, IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all, ResultsQuery query)
    {
        var warnings = Task.Run(() => ResultWarnings.For(jobs, all));
        bool any = ResultsView.Write(jobs, all, query, invocation.Arguments.GetValue(CommonOptions.Format), invocation.Output);
        foreach (string warning in warnings.GetAwaiter().GetResult())
        {
            invocation.Terminal.Warn(warning);
        }

        return any;
    }

    private static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum =>
        new(name) { Description = description, HelpName = string.Join('|', Enum.GetNames<T>()).ToLowerInvariant() };

    private static void Print(Invocation invocation, IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all)
    {
        var arguments = invocation.Arguments;
        var (across, by) = (arguments.GetValue(Across), arguments.GetValue(By));
        var query = new ResultsQuery
        {
            Layout = arguments.GetValue(View)
                ?? (across is not null ? ResultsLayout.Pivot : by is not null ? ResultsLayout.Tuned : null),
            By = by,
            Metrics = [.. (arguments.GetValue(Metrics) ?? [])
                .SelectMany(names => names.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries))],
            Spread = arguments.GetValue(Spread),
            Across = across ?? "defense",
        };
        if (across is not null && query.Layout != ResultsLayout.Pivot)
        {
            throw new InputException("--across applies only to a pivot. Leave it out, or use --view pivot.");
        }

        if (by is not null && query.Layout != ResultsLayout.Tuned)
        {
            throw new InputException("--by applies only to the tuned view. Leave it out, or use --view tuned.");
        }

        if (!Show(invocation, jobs, all, query))
        {
            invocation.Terminal.Warn(jobs.Count == 0 ? WhyNone(invocation, all)
                : query.Layout == ResultsLayout.Paper ? "No job with results is a cell of the paper's tables."
                : query.Layout == ResultsLayout.Tuned ? "No job has validation results. Run with dataset.validation=10%."
                : query.Layout == ResultsLayout.Seeds ? "No job has that result yet. Choose another with --metrics."
                : query.Layout == ResultsLayout.Benchmark ? "No poisoned job has that result yet. Choose another with --metrics."
                : "No defended job has a finished counterpart with the same seed and 'defense: none'.");
        }
    }
}
