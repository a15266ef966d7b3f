using UPure.Imaging;
using UPure.Pools;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>What filter, purify, compare and scan print alike.</summary>
internal static class FolderOutput
{
    private const int MostShown = 20;

    public static void Write(Invocation invocation, FolderFidelity fidelity)
    {
        var format = invocation.Arguments.GetValue(CommonOptions.Format);
        if (format == TableFormat.Json)
        {
            invocation.Output.WriteJson(fidelity);
            return;
        }

        Cell[] row =
        [
            Cell.Of(fidelity.Images, "F0"),
            Cell.Of(fidelity.Psnr, "F2"),
            Cell.Of(fidelity.Ssim, "F4"),
            Cell.Of(fidelity.Distortion, "F3"),
        ];
        TableWriter.Write(new(["images", "psnr", "ssim", "distortion"], [row]), format, invocation.Output);
    }

    /// <summary>Says what was written, and names whatever was not.</summary>
    public static ExitCode Describe(Terminal terminal, Pool pool, WrittenPool written)
    {
        terminal.Info($"Wrote {Words.Counted(Math.Max(0, written.Images - written.UpToDate), "image")} to {written.Path}" +
            (written.UpToDate > 0 ? $"; up to date: {written.UpToDate:N0}." : "."));
        if (pool.OtherFiles is [var other, ..])
        {
            terminal.Info(
                $"Carried over lists, masks and other files: {pool.OtherFiles.Count:N0} in {pool.Root}, such as {other}.");
        }

        written.Warnings.ToList().ForEach(terminal.Warn);
        var exitCode = ListFaults(terminal, pool.Faults);
        written.Unverified.Take(MostShown).ToList().ForEach(terminal.Error);
        if (!written.IsVerified)
        {
            terminal.Error(
                $"{written.Path} is unverified, for {Words.Counted(written.Unverified.Count, "reason")}.");
        }

        return written.IsVerified ? exitCode : ExitCode.CheckFailed;
    }

    /// <summary>Names every file that was left out. Only an image that failed makes the command fail.</summary>
    public static ExitCode ListFaults(Terminal terminal, Pool pool)
    {
        if (pool.OtherFiles is [var other, ..])
        {
            terminal.Info(
                $"Passed over lists, masks and other files: {pool.OtherFiles.Count:N0} in {pool.Root}, such as {other}.");
        }

        pool.Doubts.Take(MostShown).ToList().ForEach(terminal.Warn);
        return ListFaults(terminal, pool.Faults);
    }

    public static ExitCode ListFaults(Terminal terminal, IReadOnlyList<FileFault> faults)
    {
        faults.ToList().ForEach(fault => terminal.Error(fault.Message));
        return faults.Count > 0 ? ExitCode.Failed : ExitCode.Done;
    }
}
