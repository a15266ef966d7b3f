using UPure.Imaging;
using UPure.Pools;
using UPure.Reporting;

namespace UPure.Cli;

/// <summary>What purify, compare and scan print alike.</summary>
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
