using System.Diagnostics;

namespace UPure.Orchestration;

/// <summary>Other programs.</summary>
internal static class Shell
{
    public static (int ExitCode, string Output, string Error) Run(
        string program, IEnumerable<string> arguments, string input = "")
    {
        using var process = Process.Start(StartInfo(program, arguments))!;
        var error = process.StandardError.ReadToEndAsync();
        using (process.StandardInput)
        {
            process.StandardInput.Write(input);
        }

        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, error.GetAwaiter().GetResult());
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
}
