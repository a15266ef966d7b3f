using System.ComponentModel;
using System.Diagnostics;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Exchange;

/// <summary>One run of a command. Nothing that it starts outlives it, or us.</summary>
internal sealed class CommandProcess(Command command, StepHost host)
{
    private const int ShownLines = 12, LongestLine = 400;

    // It waits for a line from us. If our end closes first, we were killed, and it clears up in our place.
    private const string Watchdog =
        """read -r _ || orphaned=1; kill -KILL "-$0" 2>/dev/null; [ -z "$orphaned" ] || rm -rf -- "$1" """;

    // A scheduler signals every process of a job at once, so the command may end a moment before we hear of the stop.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly Queue<string> lastLines = [];

    public void Run(string folder)
    {
        // In a session of its own, the command and all its children are one process group.
        string? setsid = OperatingSystem.IsWindows() ? null : Find("setsid");
        string program = Find(command.Words[0]) ?? throw new InputException(
            $"'{command.Line}' cannot start: there is no program '{command.Words[0]}' on {Environment.MachineName}" +
            $"{(command.Words[0] == "python" && Find("python3") is not null ? ", but there is python3" : "")}. " +
            "Name one on PATH, or give its path.");
        host.Log($"$ {command.Line} {folder}");
        using var process = Start([.. setsid is null ? [] : new[] { setsid }, program, .. command.Words[1..], folder]);
        using var watchdog = setsid is null ? null : Start([setsid, "/bin/sh", "-c", Watchdog, $"{process.Id}", folder]);
        process.StandardInput.Close();
        Task[] readers = [Read(process.StandardOutput), Read(process.StandardError)];
        try
        {
            process.WaitForExitAsync(host.Cancellation).GetAwaiter().GetResult();
        }
        finally
        {
            process.Kill(entireProcessTree: true);
            Release(watchdog);
            Task.WaitAll(readers, Grace);
        }

        if (process.ExitCode != 0)
        {
            host.Cancellation.WaitHandle.WaitOne(process.ExitCode > 128 ? Grace : TimeSpan.Zero);
            host.Cancellation.ThrowIfCancellationRequested();
            throw Failure(process.ExitCode);
        }
    }

    private static void Release(Process? watchdog)
    {
        try
        {
            watchdog?.StandardInput.WriteLine();
            watchdog?.WaitForExit(Grace);
        }
        catch (IOException)
        {
            // The signal that stopped the command has ended it too.
        }
    }

    private Process Start(string[] words)
    {
        var job = host.Job;
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            WorkingDirectory = job.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["CUDA_VISIBLE_DEVICES"] = VisibleDevice(job.Device),
                ["OMP_NUM_THREADS"] = $"{job.Threads}",
                ["PYTHONHASHSEED"] = $"{(uint)job.Seed}",
                ["PYTHONUNBUFFERED"] = "1",
            },
        };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception fault)
        {
            throw new InputException($"'{command.Line}' cannot start: {fault.Message}", fault);
        }
    }

    /// <summary>The job's GPU by the name that the driver knows, where a scheduler has hidden some.</summary>
    private static string VisibleDevice(string device) =>
        device.Split(':') is ["cuda", var text] && int.TryParse(text, out int index)
            ? Environment.GetEnvironmentVariable("CUDA_VISIBLE_DEVICES")?.Split(',').ElementAtOrDefault(index) ?? text
            : "-1";

    /// <summary>As a shell in the experiment's folder would. .NET would look beside our own executable first.</summary>
    private string? Find(string program)
    {
        string[] folders = Path.GetFileName(program) != program
            ? [""]
            : Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        string[] names = OperatingSystem.IsWindows() ? [program, $"{program}.exe"] : [program];
        return folders.SelectMany(_ => names, (folder, name) => Path.GetFullPath(Path.Combine(folder, name), host.Job.Folder))
            .FirstOrDefault(File.Exists);
    }

    private Task Read(StreamReader output) => Task.Factory.StartNew(
        () =>
        {
            while (output.ReadLine() is { } line)
            {
                lock (lastLines)
                {
                    host.Log(line);
                    lastLines.Enqueue(line[..Math.Min(line.Length, LongestLine)]);
                    _ = lastLines.Count > ShownLines && lastLines.TryDequeue(out _);
                }
            }
        },
        TaskCreationOptions.LongRunning);

    private InputException Failure(int exitCode)
    {
        const int Killed = 128 + 9;
        lock (lastLines)
        {
            // Tables show a failure's first line, and Python's last one has the cause.
            string cause = exitCode == Killed ? ": it was killed, perhaps for want of memory"
                : lastLines.LastOrDefault(line => line.Trim().Length > 0) is { } last ? $": {last.Trim()}"
                : ", and printed nothing";
            string trace = lastLines.Count > 1 ? string.Concat(lastLines.Select(line => $"\n  {line}")) : "";
            return new($"'{command.Line}' ended with exit code {exitCode}{cause}{trace}");
        }
    }
}
