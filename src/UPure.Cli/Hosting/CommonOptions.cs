using System.CommandLine;
using UPure.Reporting;

namespace UPure.Cli;

/// <summary>Options that mean the same in every command that takes them.</summary>
internal static class CommonOptions
{
    public static Option<string> Workspace { get; } = new("--workspace")
    {
        Description = "The folder that holds results",
        HelpName = "DIR",
        DefaultValueFactory = _ => ".upure",
    };

    public static Option<string[]> Plugins { get; } = new("--plugins")
    {
        Description = "A plugin DLL or folder to load; may be repeated",
        HelpName = "PATH",
    };

    public static Option<TableFormat> Format { get; } = new("--format")
    {
        Description = "How to print",
        HelpName = "table|json|csv|markdown|latex",
    };
}
