using System.CommandLine;
using System.Text;
using UPure.Detection;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class ScanCommand
{
    private const string DefaultSheet = "scan.html";

    private static readonly Option<int?> Size = PoolArguments.Size(
        $"The side that training resizes to; by default {string.Join(", ", Scanner.CommonSizes)}. " +
        "The files' own size is scanned too");

    private static readonly Option<string> Out =
        PoolArguments.Page($"The HTML sheet with each finding and its images; by default {DefaultSheet}, and none with --format");

    private static readonly Argument<string[]> Pools = ScanOptions.Pools("Several make one pool");

    private static readonly Option<string> Save = new("--save")
    {
        Description = "Write the triggers' patterns, with those of --known, for a later --known",
        HelpName = "FILE",
    };

    // What a job on Slurm is started with, and then POOL is the folder that the jobs share. Users cannot rely on it.
    private static readonly Option<string> SlurmJob = new("--slurm-job") { Hidden = true };

    public static Command Create() => new Command("scan", "Look for a pattern or a patch that some of a pool's images share")
    {
        Pools, Size, ScanOptions.Trusted, ScanOptions.Known, Save, ScanOptions.FailOnTrigger, Out, CommonOptions.Format,
        ScanOptions.Scratch, LaunchOptions.Launcher, ScanOptions.Slurm, CommonOptions.Workspace, SlurmJob,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        if (arguments.GetValue(SlurmJob) is { } job)
        {
            ScanSession.Work(invocation, arguments.GetRequiredValue(Pools)[0], job);
            return ExitCode.Done;
        }

        var format = arguments.GetValue(CommonOptions.Format);
        string? sheet = PoolArguments.PageOf(arguments, Out, DefaultSheet);
        string? saved = arguments.GetValue(Save);
        CheckSave(saved);
        using var session =
            new ScanSession(invocation, arguments.GetRequiredValue(Pools), PoolArguments.SizeOf(arguments, Size), null);
        var findings = session.Scan();
        findings.ListOthers(terminal, "Passed over");
        findings.Doubts.Concat(findings.Caveats()).ToList().ForEach(terminal.Warn);
        var exitCode = FolderOutput.ListFaults(terminal, findings.Pool.Faults);
        ScanOutput.Write(findings, format, invocation.Output);
        if (saved is not null)
        {
            List<Detection.Finding> patterns =
                [.. session.Steps.Known, .. findings.Scan.Findings.Where(finding => !finding.IsKnown)];
            AtomicFile.Write(saved, file => file.Write(PatternFile.Format(patterns, CarriedSdk.Version)));
            terminal.Info($"Saved {Words.Counted(patterns.Count, "pattern")} in {saved}.");
        }

        if (sheet is not null)
        {
            string html = new ScanSheet(findings).Render();
            AtomicFile.Write(sheet, file => file.Write(Encoding.UTF8.GetBytes(html)));
            terminal.Info($"The sheet is in {sheet}.");
        }

        session.Finish();
        return findings.Scan.Suspicious && arguments.GetValue(ScanOptions.FailOnTrigger) ? ExitCode.CheckFailed : exitCode;

        // Saving over a file would forget its patterns, unless this scan knows them.
        void CheckSave(string? path)
        {
            bool IsSame(string known) => Path.GetFullPath(known) == Path.GetFullPath(path);
            if (path is not null && (path.Contains("://", StringComparison.Ordinal) || Directory.Exists(path)))
            {
                throw new InputException($"--save {path}: name a file on this machine, such as triggers.json.");
            }

            if (File.Exists(path) && new FileInfo(path).Length > 0 && PatternFile.Read(path).Count is > 0 and var count
                && !(arguments.GetValue(ScanOptions.Known) ?? []).Any(IsSame))
            {
                throw new InputException(
                    $"{path} holds {Words.Counted(count, "pattern")}, which --save would forget. " +
                    $"Add --known {path}, or name a new file.");
            }
        }
    }
}
