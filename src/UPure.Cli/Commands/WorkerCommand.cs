using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>What the launchers start. It is no part of the command line that users may rely on.</summary>
internal static class WorkerCommand
{
    private const string Name = "worker";
    private static readonly Option<string?> SlurmJob = new("--slurm-job");

    public static Command Create()
    {
        var command = new Command(Name) { CommonOptions.Workspace, CommonOptions.Plugins, SlurmJob };
        command.Hidden = true;
        return command.Does(Run);
    }

    public static WorkerCommandLine CommandLine(Workspace workspace, IEnumerable<string> plugins)
    {
        string program = Environment.ProcessPath!;
        bool hosted = Path.GetFileNameWithoutExtension(program) == "dotnet";
        string[] assembly = hosted ? [typeof(WorkerCommand).Assembly.Location] : [];
        var pluginFlags = plugins.SelectMany(path => new[] { "--plugins", path });
        return new(program, [.. assembly, Name, "--workspace", workspace.Root, .. pluginFlags]);
    }

    private static ExitCode Run(Invocation invocation)
    {
        CxxRuntime.RestartIfNeeded();
        using var ends = new StopSignals(warnings: false);
        var services = invocation.BuildHost();
        var (workspace, runner) = (services.GetRequiredService<Workspace>(), services.GetRequiredService<StageRunner>());
        if (invocation.Arguments.GetValue(SlurmJob) is not { } job)
        {
            using var input = new StreamReader(Console.OpenStandardInput());
            WorkerLoop.Serve(runner, input, invocation.Output, invocation.Cancellation);
            return ExitCode.Done;
        }

        return new SlurmWorker(workspace, runner, invocation.Terminal, ends.Token, invocation.Cancellation).Run(job) switch
        {
            StageOutcome.Finished => ExitCode.Done,
            StageOutcome.Failed => ExitCode.Failed,
            _ => ExitCode.Interrupted,
        };
    }
}
