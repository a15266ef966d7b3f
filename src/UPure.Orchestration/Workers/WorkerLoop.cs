using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>
/// The worker's side: runs the stages that come on its input, and ends when the input does. A line with only a number gives the
/// present stage that many threads.
/// </summary>
public static class WorkerLoop
{
    /// <summary>How long a stage has to save its checkpoint once the parent is gone.</summary>
    internal static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    public static void Serve(StageRunner runner, TextReader input, TextWriter output, CancellationToken cancellation)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var tasks = new BlockingCollection<string>();
        var parent = new Parent(output);
        new Thread(Listen) { IsBackground = true }.Start();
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
                parent.Threads = int.TryParse(line, out int threads) ? threads : 0;
                if (parent.Threads == 0)
                {
                    tasks.Add(line, CancellationToken.None);
                }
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

        /// <summary>0 until the parent changes what the task said.</summary>
        public int Threads { get; set; }

        public void Report(WorkProgress value)
        {
            // The limit belongs to the stage's own flow of control, which only passes through here.
            if (Threads is > 0 and var threads && threads != Workers.Threads)
            {
                Workers.Threads = threads;
            }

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
