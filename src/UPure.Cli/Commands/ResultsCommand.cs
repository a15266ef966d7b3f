using System.CommandLine;

namespace UPure.Cli;

internal static class ResultsCommand
{
    public static Command Create() => new("results");
}
