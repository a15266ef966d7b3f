using UPure.Imaging;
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
    public static ExitCode ListFaults(Terminal terminal, params PictureFolder[] folders)
    {
        foreach (var folder in folders.Where(folder => folder.OtherFiles.Count > 0))
        {
            terminal.Info(
                $"Passed over files that are no images: {folder.OtherFiles.Count:N0} in {folder.Root}, " +
                $"such as {folder.OtherFiles[0]}.");
        }

        var faults = folders.SelectMany(folder => folder.Faults).ToList();
        faults.ForEach(fault => terminal.Error(fault.Message));
        return faults.Count > 0 ? ExitCode.Failed : ExitCode.Done;
    }
}
