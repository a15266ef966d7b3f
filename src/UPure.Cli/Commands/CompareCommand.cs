using System.CommandLine;
using UPure.Curation;
using UPure.Imaging;
using UPure.Pools;

namespace UPure.Cli;

internal static class CompareCommand
{
    private static readonly Argument<string> A = new("A") { Description = "An image, or a pool of them" };
    private static readonly Argument<string> B = new("B")
    {
        Description = "Its changed copy; in pools, files pair by name, whatever the extension",
    };

    public static Command Create() => new Command(
        "compare", "Measure PSNR, SSIM and distortion between two images or two pools")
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

        static bool IsImage(string path) => File.Exists(path) && !Pool.IsContainerName(path);
        if (IsImage(first) != IsImage(second))
        {
            throw new InputException(
                $"Only one of {first} and {second} is a pool. Give two images, or two folders or other pools.");
        }

        var engine = ImageDevice.Engine(invocation.Arguments);
        if (IsImage(first))
        {
            var pair = FolderComparison.Compare(ImageFile.Read(first), ImageFile.Read(second), engine);
            FolderOutput.Write(invocation, FolderFidelity.Of([pair]));
            return ExitCode.Done;
        }

        var options = new PoolOptions { Progress = invocation.Terminal, Cancellation = invocation.Cancellation };
        using Pool originals = Pool.Open(first, options with { Without = second }),
            changed = Pool.Open(second, options with { Without = first });
        var fidelity = PoolComparison.Of(originals, changed, engine);
        var exitCode = new[] { originals, changed }.Max(pool => FolderOutput.ListFaults(invocation.Terminal, pool));
        FolderOutput.Write(invocation, fidelity);
        return exitCode;
    }
}
