using System.CommandLine;
using UPure.Exchange;
using UPure.Imaging;
using UPure.Onnx;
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
        Description =
            "NAME.onnx, .pt or .safetensors for its model; NAME.parquet for its images' scores; NAME.npz for its attack",
    };

    public static Command Create() => new Command("export", "Write a job's final model, a table of its images, or its attack")
    {
        JobId, Destination, CommonOptions.Workspace, CommonOptions.Plugins, LaunchOptions.Devices, LaunchOptions.LibTorch,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        string destination = invocation.Arguments.GetRequiredValue(Destination);
        Func<StoredJob, Stream, Invocation, string> write = Path.GetExtension(destination).ToLowerInvariant() switch
        {
            ".onnx" => (job, file, _) => WriteModel(job, invocation, model => WriteGraph(model, file, invocation)),
            ".pt" or ".pth" => (job, file, _) => WriteModel(job, invocation, model => WriteStateDict(model, file)),
            ".safetensors" => (job, file, _) =>
                WriteModel(job, invocation, model => ModelFile.ExportSafetensors(model.Weights!, model.Card, file)),
            ".parquet" => WriteTable,
            ".npz" => WriteAttack,
            _ => throw new InputException(
                $"{destination}: a model's name must end in .onnx, .pt, .pth or .safetensors, a table's in .parquet, " +
                "and an attack's in .npz."),
        };
        LaunchOptions.ChooseLibTorch(invocation.Arguments);
        var stored = StoredJob.Find(invocation.Arguments.GetRequiredValue(JobId), invocation);
        using var finalizers = new FinalizerHold();
        string content = "";
        AtomicFile.Write(destination, file => content = write(stored, file, invocation));
        invocation.Terminal.Info($"Wrote {destination}: {content}.");
        return ExitCode.Done;
    }

    private static string WriteModel(StoredJob job, Invocation invocation, Action<StoredModel> write)
    {
        var model = StoredModel.Of(job, invocation.Terminal);
        if (job.Record.Find(StageKind.Guard) is not null)
        {
            invocation.Terminal.Warn(
                $"The input guards of job {job.Record.Id} are no part of its model, so new images reach it unguarded. " +
                "'upure predict' applies them if it is given the job's id.");
        }

        write(model);
        string images = model.Card.Shape is { } shape ? $" of {shape} images" : "";
        return $"{model.Card.Model} for {model.Card.Classes.Count} classes{images}";
    }

    private static void WriteStateDict(StoredModel model, Stream file)
    {
        TorchRuntime.Load();
        ModelFile.ExportPyTorch(model.Weights!, model.Card, file);
    }

    private static void WriteGraph(StoredModel model, Stream file, Invocation invocation)
    {
        TorchRuntime.Load();
        using var network = model.Load(invocation.BuildHost());
        var (card, (mean, deviation)) = (model.Card, model.Normalization);
        GraphWriter.Write(network, model.Shape, new(card.Classes, mean, deviation, card.Background, card.Fit), file);
    }

    private static string WriteTable(StoredJob job, Stream file, Invocation invocation)
    {
        string choice = invocation.Arguments.GetRequiredValue(LaunchOptions.Devices);
        string device = Devices.Resolve(choice, forTraining: job.Record.Model() is not null)[0];
        var stage = job.Open(job.Record.Stages[^1], device, invocation, invocation.BuildHost());
        return $"{ImageTable.Write(stage, file)} images";
    }

    private static string WriteAttack(StoredJob job, Stream file, Invocation invocation)
    {
        var stage = job.Record.Find(StageKind.Measure) is { } measure
            ? job.Open(measure, Devices.Cpu, invocation, invocation.BuildHost())
            : null;
        if (stage is not { Attack: { HasTrigger: true } attack })
        {
            throw new InputException(
                $"Job {job.Record.Id} has no attack with a trigger. Choose another of 'upure results --view jobs'.");
        }

        var victims = attack.VictimIndices;
        AttackFile.Write(
            file, victims, attack.PoisonedPool().Subset(victims), attack.TriggeredTest(stage.Data.AllTests), stage.Data.Target);
        return $"{victims.Count} poisoned images, and {stage.Data.AllTests.Length} test images with the trigger";
    }
}
