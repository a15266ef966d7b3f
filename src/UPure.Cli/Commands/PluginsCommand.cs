using System.CommandLine;

namespace UPure.Cli;

internal static class PluginsCommand
{
    public static Command Create() => new("plugins");
}
