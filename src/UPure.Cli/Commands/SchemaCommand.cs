using System.CommandLine;

namespace UPure.Cli;

internal static class SchemaCommand
{
    public static Command Create() => new("schema");
}
