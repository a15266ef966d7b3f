using System.CommandLine;

namespace UPure.Cli;

internal static class NewCommand
{
    public static Command Create() => new("new");
}
