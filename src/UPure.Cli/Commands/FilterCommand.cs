using System.CommandLine;
using System.Text.Json;
using UPure.Curation;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class FilterCommand
{
    private const int MostShown = 20;

    private static readonly Argument<string[]> Paths = ScanOptions.Pools("Several make one pool, which is never changed");

    // Only for the help: the parser gives POOL all paths, and the last of them is this.
    private static readonly Argument<string?> Output = new("OUT")
    {
        Description = "The folder or s3:// prefix for the result or, if POOL is a file, a file of its kind",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<int?> Size =
        PoolArguments.Size("The side that training resizes to; by default the common ones are scanned. No image is resized");

    private static readonly Option<string> Decided = new("--decisions")
    {
        Description = "A CSV file of path,decision (keep or drop), as the sheet of 'scan' saves it. It overrules the scan",
        HelpName = "FILE",
    };

    private static readonly Option<bool> DropDuplicates =
        new("--drop-duplicates") { Description = "Keep only the first of the copies of a picture" };

    public static Command Create() => new Command(
        "filter", "Write a pool without the images that a scan flags, until a scan of the rest is clean")
    {
        Paths, Output, Size, ScanOptions.Trusted, ScanOptions.Known, Decided, DropDuplicates, CommonOptions.Format,
        ScanOptions.Scratch, LaunchOptions.Launcher, ScanOptions.Slurm, CommonOptions.Workspace,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        string[] paths =
            [.. arguments.GetRequiredValue(Paths), .. arguments.GetValue(Output) is { } last ? [last] : Array.Empty<string>()];
        if (paths.Length < 2)
        {
            throw new InputException("OUT is missing.\nSee 'upure filter --help'.");
        }

        var decisions = arguments.GetValue(Decided) is { } file ? Decisions.Read(file) : Decisions.None;
        using var session = new ScanSession(invocation, paths[..^1], PoolArguments.SizeOf(arguments, Size), paths[^1]);
        var output = new FilterOutput(session.Steps, paths[^1]);
        var findings = session.Scan();
        var choice = new FilterChoice(findings.Pool, decisions, arguments.GetValue(DropDuplicates));
        var written = session.Write(output, findings.Pool, choice);
        var result = new Result(findings, choice, written);
        byte[] record = JsonSerializer.SerializeToUtf8Bytes(Json(arguments, result), ScanOutput.Style);
        string recordPath = output.Record(written, record);
        session.Finish();

        Describe(terminal, result, written is [var only] ? only.Path : paths[^1], recordPath);
        var exitCode = FolderOutput.ListFaults(terminal, result.Faults);
        Write(invocation, result, record);
        return Passes(terminal, result, paths[^1]) ? exitCode : ExitCode.CheckFailed;
    }

    private static void Describe(Terminal terminal, Result result, string output, string record)
    {
        var (findings, choice, written) = result;
        findings.Scan.Findings.Concat(findings.Scan.Benign).Select(ScanFindings.Headline).ToList().ForEach(terminal.Info);
        var reasons = choice.Dropped.CountBy(image => image.Reason).Where(reason => reason.Key != DropReason.Trigger)
            .Select(reason => $", {reason.Value:N0} {(reason.Key == DropReason.Decision ? "by decision" : "as duplicates")}");
        terminal.Info(
            $"Dropped {choice.Dropped.Count:N0} of {Words.Counted(findings.Pool.Names.Count, "image")}{string.Concat(reasons)}.");
        if (ScanFindings.InWords(choice.Losses) is { } classes)
        {
            terminal.Info($"By class: {classes}.");
        }

        int upToDate = written.Sum(shard => shard.UpToDate);
        terminal.Info($"Wrote {Words.Counted(Math.Max(0, result.Kept - upToDate), "image")} to {output}" +
            (upToDate > 0 ? $"; up to date: {upToDate:N0}." : "."));
        terminal.Info($"What was dropped, and why, is in {record}.");
        findings.ListOthers(terminal, "Carried over");
        findings.Caveats().Concat(written.SelectMany(shard => shard.Warnings).Distinct()).ToList().ForEach(terminal.Warn);
    }

    private static bool Passes(Terminal terminal, Result result, string output)
    {
        result.Unverified.Take(MostShown).ToList().ForEach(terminal.Error);
        if (result.Unverified.Count > 0)
        {
            terminal.Error($"{output} is unverified, for {Words.Counted(result.Unverified.Count, "reason")}: " +
                "it may not stand in for the pool.");
        }

        if (ScanFindings.InWords(result.Choice.WeakLosses) is { } classes)
        {
            terminal.Error(
                $"Much was dropped on weak evidence: {classes}. Look at the sheet of 'upure scan', and confirm or " +
                "overrule it with --decisions, or give --trusted some images that are known to be clean.");
        }

        if (!result.Findings.Scan.IsRestClean)
        {
            terminal.Error("Each scan of the rest found more, so the output may not be clean. Scan it again.");
        }

        if (result.IsClean)
        {
            terminal.Info(result.Choice.Overruled.Count is > 0 and var kept
                ? $"Apart from {Words.Counted(kept, "flagged image")} that the decisions keep, " +
                    "a scan of the rest finds no trigger."
                : "A scan of the rest finds no trigger.");
        }

        return result.IsClean;
    }

    private static object Json(ParseResult arguments, Result result)
    {
        var (findings, choice, _) = result;
        var triggers = findings.Scan.Findings.ToList();
        return new
        {
            Images = findings.Pool.Names.Count,
            result.Kept,
            Clean = result.IsClean,
            findings.Date,
            CarriedSdk.Version,
            findings.Settings,
            Decisions = arguments.GetValue(Decided),
            DropDuplicates = arguments.GetValue(DropDuplicates),
            findings.Pool.Digest,
            Findings = triggers.Select(finding => ScanOutput.Json(findings, finding)),
            Benign = findings.Scan.Benign.Select(finding => ScanOutput.Json(findings, finding)),
            Dropped = choice.Dropped.Select(image => new
            {
                Path = findings.NameOf(image.Index),
                Detector = DetectorOf(image),
                image.Finding?.Size,
                Reason = image.Reason.Word,
                Finding = image.Finding is null ? (int?)null : triggers.IndexOf(image.Finding) + 1,
                Suspicion = ScanOutput.Rounded(findings.Scan.SuspicionOf(image.Index)),
                CopyOf = image.Original is { } original ? findings.NameOf(original) : null,
            }),
            Overruled = choice.Overruled.Select(findings.NameOf),
            Classes = choice.Losses.Select(loss => new { loss.Class, Dropped = loss.Count, loss.Images }),
            WeakEvidence = choice.WeakLosses.Select(loss => loss.Class),
            Unreadable = result.Faults,
            result.Unverified,
        };
    }

    private static string DetectorOf(DroppedImage image) =>
        image.Finding?.Detector ?? (image.Reason == DropReason.Duplicate ? "duplicates" : "decision");

    private static void Write(Invocation invocation, Result result, byte[] json)
    {
        var format = invocation.Arguments.GetValue(CommonOptions.Format);
        if (format == TableFormat.Json)
        {
            invocation.Output.WriteLine(System.Text.Encoding.UTF8.GetString(json));
        }
        else if (result.Choice.Dropped.Count > 0 || format != TableFormat.Table)
        {
            var rows = result.Choice.Dropped.Select(image =>
                new Cell[] { result.Findings.NameOf(image.Index), DetectorOf(image), Cell.Of(image.Finding?.Size, "F0") });
            TableWriter.Write(new(["dropped", "detector", "size"], [.. rows]), format, invocation.Output);
        }
    }

    private sealed record Result(ScanFindings Findings, FilterChoice Choice, IReadOnlyList<WrittenShard> Written)
    {
        public int Kept => Written.Sum(shard => shard.Images);

        public IReadOnlyList<string> Unverified { get; } = [.. Written.SelectMany(shard => shard.Unverified)];

        public IReadOnlyList<FileFault> Faults { get; } =
            [.. Findings.Pool.Faults.Concat(Written.SelectMany(shard => shard.Faults)).DistinctBy(fault => fault.Path)];

        public bool IsClean => Findings.Scan.IsRestClean && Unverified.Count == 0 && Choice.WeakLosses.Count == 0;
    }
}
