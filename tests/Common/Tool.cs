using System.Diagnostics;
using System.Text.Json;

namespace UPure.Tests.Common;

/// <summary>A program that a test has started.</summary>
internal sealed class Tool : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);
    private readonly Task<string> output;
    private readonly Task<string> error;

    private Tool(ProcessStartInfo start)
    {
        Process = Process.Start(start)!;
        Process.StandardInput.Close();
        output = ReadAll(Process.StandardOutput);
        error = ReadAll(Process.StandardError);
    }

    /// <summary>The executable, built in the tests' own configuration.</summary>
    public static string UPure { get; } = Repository.PathOf(Path.Combine(
        "src/UPure.Cli/bin", new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name, "net10.0", OperatingSystem.IsWindows() ? "upure.exe" : "upure"));

    public Process Process { get; }

    /// <summary>The full path of a program on PATH. The test skips if there is none.</summary>
    public static string Require(string name)
    {
        string? path = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"Needs {name} on PATH; .ci/run installs it.");
        return path!;
    }

    public static Tool Start(string program, string folder, IEnumerable<string> arguments, Dictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A developer's own tracking server must never see test runs.
        foreach (string name in start.Environment.Keys.Where(name => name.StartsWith("MLFLOW_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        return new Tool(start);
    }

    public static ToolResult Run(string program, string folder, IEnumerable<string> arguments, Dictionary<string, string>? environment = null)
    {
        using var tool = Start(program, folder, arguments, environment);
        return tool.Wait();
    }

    public static ToolResult RunUPure(string folder, params string[] arguments) => Run(UPure, folder, arguments);

    public ToolResult Wait()
    {
        Assert.True(Process.WaitForExit(Patience), $"{Process.StartInfo.FileName} did not end.");
        return new(Process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.Dispose();
    }

    private static Task<string> ReadAll(StreamReader reader) => Task.Factory.StartNew(reader.ReadToEnd, TaskCreationOptions.LongRunning);
}

internal sealed record ToolResult(int ExitCode, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);

    /// <summary>Asserts the exit code, showing what the program printed if it differs.</summary>
    public ToolResult Expect(int exitCode = 0)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}, not {exitCode}.\n{Output}\n{Error}");
        return this;
    }
}
