using System.CommandLine;
using UPure.Imaging;

namespace UPure.Cli;

internal static class CompareCommand
{
    private static readonly Argument<string> A = new("A") { Description = "An image, or a folder of images" };
    private static readonly Argument<string> B = new("B")
    {
        Description = "Its changed copy; in folders, images pair by name, whatever the extension",
    };

    public static Command Create() => new Command(
        "compare", "Measure PSNR, SSIM and distortion between two images or two folders")
    {
        A, B, ImageDevice.Option, CommonOptions.Format,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (first, second) = (invocation.Arguments.GetRequiredValue(A), invocation.Arguments.GetRequiredValue(B));
        if (new[] { first, second }.FirstOrDefault(path => !Path.Exists(path)) is { } missing)
        {
            throw new InputException($"{missing}: there is no such file or folder. Check the path.");
        }

        if (Directory.Exists(first) != Directory.Exists(second))
        {
            throw new InputException($"Only one of {first} and {second} is a folder. Give two images, or two folders.");
        }

        var engine = ImageDevice.Engine(invocation.Arguments);
        if (!Directory.Exists(first))
        {
            var pair = FolderComparison.Compare(ImageFile.Read(first), ImageFile.Read(second), engine);
            FolderOutput.Write(invocation, FolderFidelity.Of([pair]));
            return ExitCode.Done;
        }

        var originals = new PictureFolder(first, second)
        {
            Progress = invocation.Terminal,
            Cancellation = invocation.Cancellation,
        };
        var changed = new PictureFolder(second, first);
        var fidelity = FolderComparison.Compare(originals, changed, engine);
        var exitCode = FolderOutput.ListFaults(invocation.Terminal, originals, changed);
        FolderOutput.Write(invocation, fidelity);
        return exitCode;
    }
}
