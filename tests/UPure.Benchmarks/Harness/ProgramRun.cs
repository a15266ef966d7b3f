using System.Diagnostics;

namespace UPure.Benchmarks;

/// <summary>A program that ran to a good end: its wall time, its own peak resident bytes, and what it printed.</summary>
internal sealed record ProgramRun(double Seconds, long PeakMemory, string Output, string Error)
{
    public static ProgramRun Of(string program, string[] arguments, string folder, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A developer's own tracking server must never see these runs.
        start.Environment.Remove("MLFLOW_TRACKING_URI");
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);

        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        Task<string> output = ReadAll(process.StandardOutput), error = ReadAll(process.StandardError);
        long peak = 0;
        while (!process.WaitForExit(50))
        {
            peak = Math.Max(peak, PeakOf(process));
        }

        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new(seconds, peak, output.Result, error.Result)
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', arguments)} ended with code {process.ExitCode}.\n{error.Result}");
    }

    private static Task<string> ReadAll(StreamReader reader) => Task.Factory.StartNew(reader.ReadToEnd, TaskCreationOptions.LongRunning);

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
