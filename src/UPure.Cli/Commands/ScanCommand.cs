using System.CommandLine;
using System.Text;
using UPure.Curation;
using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class ScanCommand
{
    private const string DefaultSheet = "scan.html";

    private static readonly Option<int?> Size = PoolArguments.Size(
        $"The side that training resizes to; by default {string.Join(", ", Scanner.CommonSizes)}. " +
        "The files' own size is scanned too");

    private static readonly Option<string> Out = new("--out")
    {
        Description = $"The HTML sheet with each finding and its images; by default {DefaultSheet}, and none with --format",
        HelpName = "FILE",
    };

    public static Command Create() => new Command("scan", "Look for a pattern or a patch that some of a pool's images share")
    {
        PoolArguments.Input, Size, Out, CommonOptions.Format,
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

        int? size = PoolArguments.SizeOf(arguments, Size);
        using var pool = Pool.Open(
            arguments.GetRequiredValue(PoolArguments.Input),
            new() { Progress = terminal, Cancellation = invocation.Cancellation });
        using var scanner = PoolScanning.Read(pool, size);
        var findings = new ScanFindings(pool, scanner.Scan());
        var exitCode = FolderOutput.ListFaults(terminal, pool);
        findings.Caveats().ToList().ForEach(terminal.Warn);
        ScanOutput.Write(findings, format, invocation.Output);
        if (sheet is not null)
        {
            AtomicFile.Write(sheet, file => file.Write(Encoding.UTF8.GetBytes(ScanSheet.Render(findings, scanner))));
            terminal.Info($"The sheet is in {sheet}.");
        }

        return exitCode;
    }
}
