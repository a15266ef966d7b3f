using UPure.Imaging;
using UPure.Pools;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>What filter, purify, compare and scan print alike.</summary>
internal static class FolderOutput
{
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
            terminal.Info($"Carried over files that are no images: {pool.OtherFiles.Count:N0} in {pool.Root}, such as {other}.");
        }

        written.Warnings.ToList().ForEach(terminal.Warn);
        if (written.Leftovers is [var first, ..])
        {
            terminal.Warn(
                $"{written.Path} still holds {Words.Counted(written.Leftovers.Count, "file")} of earlier runs, " +
                $"such as {first}, whose input has gone or has failed. Delete them, or write into a new folder.");
        }

        return ListFaults(terminal, pool.Faults);
    }

    /// <summary>Names every file that was left out. Only an image that failed makes the command fail.</summary>
    public static ExitCode ListFaults(Terminal terminal, Pool pool)
    {
        ListOthers(terminal, pool.Root, pool.OtherFiles);
        return ListFaults(terminal, pool.Faults);
    }

    public static ExitCode ListFaults(Terminal terminal, params PictureFolder[] folders)
    {
        Array.ForEach(folders, folder => ListOthers(terminal, folder.Root, folder.OtherFiles));
        return ListFaults(terminal, folders.SelectMany(folder => folder.Faults).ToList());
    }

    public static ExitCode ListFaults(Terminal terminal, IReadOnlyList<FileFault> faults)
    {
        faults.ToList().ForEach(fault => terminal.Error(fault.Message));
        return faults.Count > 0 ? ExitCode.Failed : ExitCode.Done;
    }

    private static void ListOthers(Terminal terminal, string root, IReadOnlyList<string> others)
    {
        if (others.Count > 0)
        {
            terminal.Info($"Passed over files that are no images: {others.Count:N0} in {root}, such as {others[0]}.");
        }
    }
}
