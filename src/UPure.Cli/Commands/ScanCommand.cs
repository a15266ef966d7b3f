using System.CommandLine;

namespace UPure.Cli;

internal static class ScanCommand
{
    public static Command Create() => new("scan");
}
