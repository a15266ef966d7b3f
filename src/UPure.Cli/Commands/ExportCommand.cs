using System.CommandLine;
using UPure.Imaging;
using UPure.Orchestration;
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

    public static Command Create() => new Command("export", "Write a job's final model as a PyTorch state dict")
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

        var workspace = Workspace.Open(arguments.GetRequiredValue(CommonOptions.Workspace));
        string model = ModelOf(workspace, arguments.GetRequiredValue(JobId));
        if (extension == ".safetensors")
        {
            using var stored = File.OpenRead(model);
            AtomicFile.Write(destination, stored.CopyTo);
        }
        else
        {
            LaunchOptions.ChooseLibTorch(arguments);
            TorchRuntime.Load();
            AtomicFile.Write(destination, file => ModelFile.ConvertToPyTorch(model, file));
        }

        invocation.Terminal.Info($"Wrote {destination}.");
        return ExitCode.Done;
    }

    private static string ModelOf(Workspace workspace, string id)
    {
        var jobs = workspace.Experiments().SelectMany(experiment => experiment.Jobs).Reverse()
            .Where(job => job.Id.StartsWith(id, StringComparison.OrdinalIgnoreCase)).DistinctBy(job => job.Id).ToList();
        return jobs switch
        {
            [] => throw new InputException($"No job's id begins with '{id}'. 'upure results --view jobs' lists the ids."),
            [_, _, ..] => throw new InputException($"The ids of {jobs.Count} jobs begin with '{id}'. Give more of it."),
            [var job] => ModelOf(workspace, job),
        };
    }

    private static string ModelOf(Workspace workspace, JobRecord job)
    {
        var stage = job.Model() ?? throw new InputException($"Job {job.Id} has no algorithm, so it has no model.");
        return workspace.Stages.IsFinished(stage)
            ? workspace.Stages.Output(stage, ModelFile.Name)
            : throw new InputException($"The model of job {job.Id} is not finished. Run its experiment first.");
    }
}
