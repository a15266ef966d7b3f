using System.CommandLine;

namespace UPure.Cli;

internal static class SyncCommand
{
    public static Command Create() => new("sync");
}
