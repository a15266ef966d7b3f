using System.CommandLine;
using System.Text;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class ScanCommand
{
    private const string DefaultSheet = "scan.html";

    private static readonly Argument<string> Folder = new("DIR") { Description = "The folder of images" };

    private static readonly Option<string> Out = new("--out")
    {
        Description = $"The HTML sheet with the pattern and the worst images; by default {DefaultSheet}, and none with --format",
        HelpName = "FILE",
    };

    public static Command Create() => new Command("scan", "Look for a repeated trigger that some of a folder's images share")
    {
        Folder, Out, CommonOptions.Format,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        var format = arguments.GetValue(CommonOptions.Format);
        string? sheet = arguments.GetValue(Out) ?? (format == TableFormat.Table ? DefaultSheet : null);
        if (sheet is not null
            && (Directory.Exists(sheet) || Path.GetExtension(sheet).ToLowerInvariant() is not (".html" or ".htm")))
        {
            throw new InputException($"'{sheet}' names no HTML file. Give --out one, such as sheets/{DefaultSheet}.");
        }

        var folder = new PictureFolder(arguments.GetRequiredValue(Folder))
        {
            Progress = terminal,
            Cancellation = invocation.Cancellation,
        };
        var findings = new ScanFindings(folder, TriggerScan.Of(folder));
        var exitCode = FolderOutput.ListFaults(terminal, folder);
        findings.Caveats().ToList().ForEach(terminal.Warn);
        ScanOutput.Write(findings, format, invocation.Output);
        if (sheet is not null)
        {
            AtomicFile.Write(sheet, file => file.Write(Encoding.UTF8.GetBytes(ScanSheet.Render(findings))));
            terminal.Info($"The sheet is in {sheet}.");
        }

        return exitCode;
    }
}
