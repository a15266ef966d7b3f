using System.CommandLine;

namespace UPure.Cli;

internal static class CompareCommand
{
    public static Command Create() => new("compare");
}
