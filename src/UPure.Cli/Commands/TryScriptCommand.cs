using System.CommandLine;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Training;

namespace UPure.Cli;

/// <summary>
/// Tries a TorchScript file in a process of its own. libtorch reports a program that it cannot compile with an exception that
/// TorchSharp does not catch, and that ends the process.
/// </summary>
internal static class TryScriptCommand
{
    private const string Name = "try-script", CauseMark = "what():";

    private static readonly Argument<string> File = new("FILE");

    public static Command Create()
    {
        var command = new Command(Name) { File };
        command.Hidden = true;
        return command.Does(Run);
    }

    /// <summary>Refuses a plan whose <c>metrics.fid</c> would end its workers.</summary>
    public static void Check(Plan plan)
    {
        foreach (string path in plan.Jobs.Select(job => job.Metrics.Fid).OfType<string>().Distinct().Where(System.IO.File.Exists))
        {
            var (exitCode, _, error) = Self.Run([Name, path]);
            if ((ExitCode)exitCode is not (ExitCode.Done or ExitCode.BadInput or ExitCode.Interrupted))
            {
                string? cause = error.Split(CauseMark).Skip(1).SelectMany(text => text.Split('\n'))
                    .FirstOrDefault(line => line.Trim().Length > 0);
                throw new InputException(
                    $"{path} is TorchScript that our libtorch cannot run{(cause is null ? "" : $": {cause.Trim().TrimEnd('.')}")}. " +
                    "Save it again with PyTorch 2.10 or older, by torch.jit.trace, and with no operators but PyTorch's own.");
            }
        }
    }

    private static ExitCode Run(Invocation invocation)
    {
        TorchRuntime.Load();
        using var finalizers = new FinalizerHold();
        var images = new ImageSet(new(3, 32, 32), 1);
        using var meter = new FrechetMeter(invocation.Arguments.GetRequiredValue(File), images.Shape, Devices.Cpu);
        meter.Add(images, images);
        return ExitCode.Done;
    }
}
