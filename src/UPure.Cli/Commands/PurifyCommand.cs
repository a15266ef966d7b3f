using System.CommandLine;

namespace UPure.Cli;

internal static class PurifyCommand
{
    public static Command Create() => new("purify");
}
