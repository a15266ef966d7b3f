using System.CommandLine;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class BundleCommand
{
    private static readonly Option<string> Out = new("--out")
    {
        Description = "The ZIP file to write",
        HelpName = "FILE",
        DefaultValueFactory = _ => "bundle.zip",
    };

    private static readonly Option<bool> Data = new("--data") { Description = "Pack the data too, and not only its digest" };

    public static Command Create() => new Command(
        "bundle", "Pack an experiment's settings, plugins, digests and results into one file, for 'upure verify'")
    {
        ResultsCommand.Filters, Out, Data, CommonOptions.Workspace,
    }.Does(invocation => ResultsCommand.Select(invocation, (workspace, jobs, all) => Write(invocation, workspace, jobs, all)));

    private static void Write(
        Invocation invocation, Workspace workspace, IReadOnlyList<JobState> chosen, IReadOnlyList<JobState> all)
    {
        string path = invocation.Arguments.GetRequiredValue(Out);
        var jobs = chosen.Where(job => job.Status == Status.Finished).ToList();
        var check = new StaleJobs(workspace);
        string? mistake = chosen.Count == 0 ? ResultsCommand.WhyNone(invocation, all) : MistakeIn(path) ?? MistakeIn(jobs, check);
        if (mistake is not null)
        {
            throw new InputException(mistake);
        }

        var writer = new BundleWriter(workspace, jobs, check, invocation.Arguments.GetValue(Data));
        AtomicFile.Write(path, file => writer.Write(file, invocation.Cancellation));
        if (jobs.Count < chosen.Count)
        {
            invocation.Terminal.Warn($"Left out: {Words.Counted(chosen.Count - jobs.Count, "job")} that did not finish.");
        }

        string data = writer.LeftOut.Count == 0
            ? ""
            : $" It has only the digest of {string.Join(", ", writer.LeftOut)}; --data packs that too.";
        invocation.Terminal.Info($"Bundled {Words.Counted(jobs.Count, "job")} of {jobs[0].Experiment}.{data}");
        invocation.Output.WriteLine(path);
    }

    private static string? MistakeIn(string path) =>
        Path.EndsInDirectorySeparator(path) || Directory.Exists(path)
            ? $"--out '{path}' names no file. Give it one, such as {Path.Join(path, "bundle.zip")}."
        : File.Exists(path) && !path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase)
            ? $"{path} exists and is not named as a ZIP file. Choose another name with --out."
        : null;

    private static string? MistakeIn(List<JobState> jobs, StaleJobs check)
    {
        string[] experiments = [.. jobs.Select(job => job.Experiment).Distinct()];
        var isStale = jobs.ToLookup(job => job.Record.Versions is null || check.Changes(job).Count > 0);
        string changes = string.Join(", the ", isStale[true].SelectMany(check.Changes).Distinct());
        string cause = changes.Length > 0
            ? $"The {changes} changed after the run of"
            : "An earlier release did not record what made";
        return experiments switch
        {
            [] => "None of these jobs is finished. 'upure status' shows how far they are.",
            [var first, _, ..] => $"A bundle holds one experiment, and these jobs are of {string.Join(", ", experiments)}. " +
                $"Choose one, as in experiment={first}.",
            _ when isStale.Contains(true) =>
                $"{cause} {Words.Counted(isStale[true].Count(), "job")}, so no rerun could be checked. " +
                $"First run: {Staleness.Remedy(isStale[true], isStale[false])}",
            _ => null,
        };
    }
}
