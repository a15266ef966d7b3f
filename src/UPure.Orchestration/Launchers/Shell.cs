using System.Diagnostics;

namespace UPure.Orchestration;

/// <summary>Other programs.</summary>
internal static class Shell
{
    public static (int ExitCode, string Output, string Error) Run(
        string program, IEnumerable<string> arguments, Manner? manner = null)
    {
        var start = StartInfo(program, arguments);
        foreach (string name in start.Environment.Keys.Where(name => manner?.Hides?.Invoke(name) == true).ToList())
        {
            start.Environment.Remove(name);
        }

        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();

        // A program that refuses its arguments reads nothing.
        BestEffort.Write(() => process.StandardInput.Write(manner?.Input));
        BestEffort.Write(process.StandardInput.Close);

        var error = new System.Text.StringBuilder();
        while (process.StandardError.ReadLine() is { } line)
        {
            error.AppendLine(line);
            if (manner?.GivesUpAt?.Invoke(line) == true)
            {
                process.Kill(entireProcessTree: true);
            }
        }

        process.WaitForExit();
        return (process.ExitCode, output.GetAwaiter().GetResult(), error.ToString());
    }

    /// <summary>All streams are pipes, and MLflow's credentials stay behind.</summary>
    public static ProcessStartInfo StartInfo(string program, IEnumerable<string> arguments)
    {
        var utf8 = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = utf8,
            StandardOutputEncoding = utf8,
            StandardErrorEncoding = utf8,
        };
        var trackingSettings = start.Environment.Keys.Where(name => name.StartsWith("MLFLOW_", StringComparison.Ordinal));
        foreach (string name in trackingSettings.ToList())
        {
            start.Environment.Remove(name);
        }

        return start;
    }

    /// <summary>One word of a POSIX shell, whatever it holds.</summary>
    public static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <param name="Hides">Whether to keep a variable of ours from the program.</param>
    /// <param name="GivesUpAt">Whether to end the program at this line of its standard error.</param>
    internal sealed record Manner(string Input = "", Func<string, bool>? Hides = null, Func<string, bool>? GivesUpAt = null);
}
