using UPure.Orchestration;

namespace UPure.Cli;

/// <summary>This program, as another process.</summary>
internal static class Self
{
    public static (int ExitCode, string Output, string Error) Run(IEnumerable<string> arguments)
    {
        string program = Environment.ProcessPath!;
        bool hosted = Path.GetFileNameWithoutExtension(program) == "dotnet";
        return Shell.Run(program, [.. hosted ? arguments.Prepend(typeof(Self).Assembly.Location) : arguments]);
    }
}
