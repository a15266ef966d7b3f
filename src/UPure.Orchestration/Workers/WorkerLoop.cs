using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>The worker's side: runs the stages that come on its input, and ends when the input does.</summary>
public static class WorkerLoop
{
    /// <summary>How long a stage has to save its checkpoint once the parent is gone.</summary>
    internal static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    public static void Serve(StageRunner runner, TextReader input, TextWriter output, CancellationToken cancellation)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var tasks = new BlockingCollection<string>();
        new Thread(Listen) { IsBackground = true }.Start();

        var parent = new Parent(output);
        foreach (string line in tasks.GetConsumingEnumerable(stop.Token))
        {
            var task = JsonSerializer.Deserialize(line, OrchestrationJson.Default.StageTask)!;
            parent.Send(new(Report: runner.Run(task, parent, stop.Token)));
        }

        // The pipe closes however the parent ends, SIGKILL included.
        void Listen()
        {
            while (input.ReadLine() is { } line)
            {
                tasks.Add(line, CancellationToken.None);
            }

            stop.Cancel();
            Thread.Sleep(Grace);
            Process.GetCurrentProcess().Kill();
        }
    }

    private sealed class Parent(TextWriter output) : IWorkObserver
    {
        private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(250);
        private long lastProgress;

        public void Report(WorkProgress value)
        {
            if (value.Done >= value.Total || Stopwatch.GetElapsedTime(lastProgress) >= ProgressInterval)
            {
                lastProgress = Stopwatch.GetTimestamp();
                Send(new(Progress: value));
            }
        }

        public void Info(string message) => Send(new(Info: message));

        public void Warn(string message) => Send(new(Warning: message));

        public void Error(string message) => Warn(message);

        public void Send(WorkerMessage message) => output.WriteLine(message.ToLine());
    }
}
