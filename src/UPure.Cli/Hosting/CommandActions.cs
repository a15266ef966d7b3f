using System.CommandLine;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>Gives every command the same handling of signals and faults.</summary>
internal static class CommandActions
{
    public static Command Does(this Command command, Func<Invocation, ExitCode> action) =>
        command.Does(invocation => Task.FromResult(action(invocation)));

    public static Command Does(this Command command, Func<Invocation, Task<ExitCode>> action)
    {
        command.SetAction(async (arguments, _) =>
        {
            using var terminal = new Terminal(arguments.InvocationConfiguration.Error);
            using var signals = new StopSignals();
            using var invocation = new Invocation(arguments, terminal, signals.Token);
            return (int)await Guard(action, invocation);
        });
        return command;
    }

    private static async Task<ExitCode> Guard(Func<Invocation, Task<ExitCode>> action, Invocation invocation)
    {
        try
        {
            return await action(invocation);
        }
        catch (OperationCanceledException) when (invocation.Cancellation.IsCancellationRequested)
        {
            invocation.Terminal.Info("Interrupted.");
            return ExitCode.Interrupted;
        }
        catch (Exception fault) when (fault is InputException or WorkspaceException)
        {
            invocation.Terminal.Error(fault.Message);
            return ExitCode.BadInput;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            invocation.Terminal.Error(FileFaults.Describe(fault));
            return ExitCode.Failed;
        }
    }
}
