using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using UPure.Experiments;
using UPure.Orchestration;

namespace UPure.Cli;

internal enum Launcher
{
    Local,
    Slurm,
}

/// <summary>Where and how stages run. None of it is part of a job's identity.</summary>
internal static class LaunchOptions
{
    public static Option<Launcher> Launcher { get; } = new("--launcher")
    {
        Description = "Run here, or submit to Slurm",
        HelpName = "local|slurm",
    };

    public static Option<string> Devices { get; } = new("--devices")
    {
        Description = "auto, cpu, or a list such as cuda:0,cuda:1",
        HelpName = "LIST",
        DefaultValueFactory = _ => "auto",
    };

    public static Option<int?> Slots { get; } =
        Count("--slots", "Stages at once on each device; by default 1 on a GPU, and up to one a core on the CPU");

    public static Option<int?> Threads { get; } =
        Count("--threads", "CPU threads of each stage; by default the cores are divided between the slots");

    public static Option<double> CheckpointEvery { get; } = new("--checkpoint-every")
    {
        Description = "Seconds between a training's checkpoints",
        HelpName = "SECONDS",
        DefaultValueFactory = _ => 120,
        Validators = { result => Require(result, 0, 1_000_000) },
    };

    public static Option<string?> LibTorch { get; } = new("--libtorch")
    {
        Description = "A libtorch 2.10, or an environment with PyTorch 2.10, to use instead of the built-in one",
        HelpName = "DIR",
    };

    /// <summary>
    /// Applies <c>--libtorch</c> to this process and to the workers that it starts. Call it first: it may restart the command.
    /// </summary>
    public static void ChooseLibTorch(ParseResult arguments)
    {
        if (arguments.GetValue(LibTorch) is { Length: > 0 } folder)
        {
            Environment.SetEnvironmentVariable(LibTorchFolder.Variable, Path.GetFullPath(folder));
        }

        CxxRuntime.RestartIfNeeded();
    }

    /// <summary>Where the chosen launcher would run a graph. Throws if it could not.</summary>
    public static DeviceChoice Place(ParseResult arguments, StageGraph graph, IReadOnlyList<Stage> left, SlurmOptions slurm) =>
        arguments.GetValue(Launcher) == Cli.Launcher.Local
            ? Placement.Here(graph, arguments.GetRequiredValue(Devices))
            : Placement.OnSlurm(left, slurm);

    public static IReadOnlyList<Slot> SlotsOf(ParseResult arguments, StageGraph graph, IReadOnlyList<string> devices) => Slot.Divide(
        devices,
        graph.Trainings > 0 ? graph.Trainings : graph.Stages.Count(stage => stage.IsTraining),
        arguments.GetValue(Slots),
        arguments.GetValue(Threads));

    private static Option<int?> Count(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "N",
        Validators = { result => Require(result, 1, 1024) },
    };

    private static void Require(OptionResult result, int least, int most)
    {
        bool Fits(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value >= least && value <= most;

        if (result.Tokens is [var token] && !Fits(token.Value))
        {
            result.AddError($"{result.Option.Name} must be a number from {least} to {most}.");
        }
    }
}
