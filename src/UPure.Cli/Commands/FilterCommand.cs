using System.CommandLine;
using UPure.Curation;
using UPure.Pools;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class FilterCommand
{
    private const int ClassesShown = 10;

    private static readonly Option<int?> Size =
        PoolArguments.Size("The side that training resizes to; by default the common ones are scanned. No image is resized");

    public static Command Create() => new Command(
        "filter", "Write a pool without the images that a scan flags, until a scan of the rest is clean")
    {
        PoolArguments.Input, PoolArguments.Output, Size, CommonOptions.Format,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        int? size = PoolArguments.SizeOf(arguments, Size);
        using var pool = PoolArguments.Open(invocation);
        var result = PoolFilter.Run(pool, arguments.GetRequiredValue(PoolArguments.Output), size);
        foreach (var finding in result.Scan.Findings)
        {
            terminal.Info($"{Words.Counted(finding.Images.Count, "image")} share {finding.Description}, {finding.Place}.");
        }

        terminal.Info($"Dropped {result.Dropped.Count:N0} of {Words.Counted(pool.Entries.Count, "image")}.");
        if (result.Losses.Count > 0)
        {
            var worst = result.Losses.Take(ClassesShown).Select(loss => $"{loss.Dropped:N0} of {loss.Images:N0} in {loss.Class}");
            terminal.Info($"By class: {string.Join(", ", worst)}" +
                (result.Losses.Count > ClassesShown ? $", and {result.Losses.Count - ClassesShown} more." : "."));
        }

        var exitCode = FolderOutput.Describe(terminal, pool, result.Written);
        Write(invocation, pool, result);
        if (!result.IsClean)
        {
            terminal.Error("Each of 8 scans found more, so the output may not be clean. Scan it again.");
            return ExitCode.CheckFailed;
        }

        if (result.Written.IsVerified)
        {
            terminal.Info("A scan of the rest finds no trigger.");
        }

        return exitCode;
    }

    private static void Write(Invocation invocation, Pool pool, FilteredPool result)
    {
        var format = invocation.Arguments.GetValue(CommonOptions.Format);
        var dropped = result.Dropped
            .Select(image => new { Path = image.Entry.Name, image.Finding.Detector, image.Finding.Size })
            .ToList();
        if (format == TableFormat.Json)
        {
            invocation.Output.WriteJson(new
            {
                Images = pool.Entries.Count,
                Kept = result.Written.Images,
                Clean = result.IsClean && result.Written.IsVerified,
                result.Written.Unverified,
                Dropped = dropped,
                Classes = result.Losses,
                Unreadable = pool.Faults,
            });
        }
        else if (dropped.Count > 0 || format != TableFormat.Table)
        {
            var rows = dropped.ConvertAll(image => new Cell[] { image.Path, image.Detector, Cell.Of(image.Size, "F0") });
            TableWriter.Write(new(["dropped", "detector", "size"], rows), format, invocation.Output);
        }
    }
}
