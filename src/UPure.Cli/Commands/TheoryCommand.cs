using System.CommandLine;

namespace UPure.Cli;

internal static class TheoryCommand
{
    public static Command Create() => new("theory");
}
