using System.CommandLine;
using UPure.Imaging;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class ExportCommand
{
    private static readonly Argument<string> JobId = new("JOB")
    {
        Description = "A job's id, or its first letters, as 'upure plan' lists it",
    };

    private static readonly Argument<string> Destination = new("FILE")
    {
        Description = "NAME.pt for torch.load, or NAME.safetensors",
    };

    public static Command Create() => new Command(
        "export", "Write a job's final model as a PyTorch state dict, with its classes and its input's size")
    {
        JobId,
        Destination,
        CommonOptions.Workspace,
        LaunchOptions.LibTorch,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var arguments = invocation.Arguments;
        string destination = arguments.GetRequiredValue(Destination);
        string extension = Path.GetExtension(destination).ToLowerInvariant();
        if (extension is not (".pt" or ".pth" or ".safetensors"))
        {
            throw new InputException($"{destination}: a model's name must end in .pt, .pth or .safetensors.");
        }

        bool forTorch = extension != ".safetensors";
        if (forTorch)
        {
            LaunchOptions.ChooseLibTorch(arguments);
        }

        var workspace = Workspace.Open(arguments.GetRequiredValue(CommonOptions.Workspace));
        var (model, card) = StoredModel.OfJob(workspace, arguments.GetRequiredValue(JobId), invocation.Terminal);
        if (forTorch)
        {
            TorchRuntime.Load();
            AtomicFile.Write(destination, file => ModelFile.ExportPyTorch(model, card, file));
        }
        else
        {
            AtomicFile.Write(destination, file => ModelFile.ExportSafetensors(model, card, file));
        }

        string images = card.Shape is { } shape ? $" of {shape} images" : "";
        invocation.Terminal.Info($"Wrote {destination}: {card.Model} for {card.Classes.Count} classes{images}.");
        return ExitCode.Done;
    }
}
