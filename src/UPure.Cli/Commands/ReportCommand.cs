using System.CommandLine;

namespace UPure.Cli;

internal static class ReportCommand
{
    public static Command Create() => new("report");
}
