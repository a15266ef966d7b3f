using System.CommandLine;
using System.Text;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class ReportCommand
{
    private static readonly Option<string> Out = new("--out")
    {
        Description = "The HTML file to write",
        HelpName = "FILE",
        DefaultValueFactory = _ => "report.html",
    };

    private static readonly Option<string> Plots = new("--plots")
    {
        Description = "Also save each plot there as SVG and PNG, and without its title as PDF",
        HelpName = "DIR",
    };

    public static Command Create() => new Command("report", "Write results, plots and sample images as one offline HTML file")
    {
        ResultsCommand.Filters, Out, Plots, CommonOptions.Workspace,
    }.Does(invocation => ResultsCommand.Select(invocation, (workspace, jobs, all) => Write(invocation, workspace, jobs, all)));

    private static string? MistakeIn(string path, string? plots) =>
        Path.EndsInDirectorySeparator(path) || Directory.Exists(path)
            ? $"--out '{path}' names no file. Give it one, such as {Path.Join(path, "report.html")}."
        : File.Exists(path) && Path.GetExtension(path).ToLowerInvariant() is not (".html" or ".htm")
            ? $"{path} exists and is not named as an HTML file. Choose another name with --out."
        : File.Exists(plots)
            ? $"--plots '{plots}' is not a folder. Name a folder, or one that does not exist yet."
        : null;

    private static void Write(
        Invocation invocation, Workspace workspace, IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all)
    {
        var (path, plots) = (invocation.Arguments.GetRequiredValue(Out), invocation.Arguments.GetValue(Plots));
        string? mistake = jobs.Count == 0 ? ResultsCommand.WhyNone(invocation, all) : MistakeIn(path, plots);
        if (mistake is not null)
        {
            throw new InputException(mistake);
        }

        if (!Typeface.IsInstalled)
        {
            invocation.Terminal.Warn(
                "This machine has no fonts, so the plots have no text. Install some, such as Debian's fonts-liberation.");
        }

        void Save(string file, byte[] content)
        {
            invocation.Cancellation.ThrowIfCancellationRequested();
            AtomicFile.Write(file, stream => stream.Write(content));
        }

        ResultWarnings.OfWhole(jobs, all).ToList().ForEach(invocation.Terminal.Warn);
        Save(path, Encoding.UTF8.GetBytes(HtmlReport.Render(workspace, jobs, all)));
        invocation.Output.WriteLine(path);
        foreach (var (name, content) in plots is null ? [] : HtmlReport.Figures(workspace, jobs, all))
        {
            Save(Path.Join(plots, name), content);
            invocation.Output.WriteLine(Path.Join(plots, name));
        }
    }
}
