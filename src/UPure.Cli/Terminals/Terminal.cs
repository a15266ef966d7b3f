using System.Diagnostics;
using UPure.Imaging;
using UPure.Orchestration;

namespace UPure.Cli;

/// <summary>Standard error: messages, with live progress bars under them on a terminal and plain lines when redirected.</summary>
internal sealed class Terminal(TextWriter error) : IWorkObserver, IDisposable
{
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan PlainLineInterval = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(10);
    private readonly OrderedDictionary<string, ProgressTask> tasks = [];
    private readonly Lock gate = new();
    private bool live = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private int drawnLines;
    private long lastDrawn;
    private long lastWritten = Stopwatch.GetTimestamp();
    private Timer? heartbeat;

    public void Info(string message) => WriteLine("", "", message);

    public void Warn(string message) => WriteLine("warning: ", "\e[33m", message);

    public void Error(string message) => WriteLine("error: ", "\e[31m", message);

    public void Report(WorkProgress value)
    {
        lock (gate)
        {
            if (value.Done >= value.Total)
            {
                if (tasks.Remove(value.Task))
                {
                    Redraw();
                }

                return;
            }

            if (!tasks.TryGetValue(value.Task, out var task))
            {
                tasks[value.Task] = task = new ProgressTask(value);
                heartbeat ??= live ? null : new(_ => BreakSilence(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
            }

            task.Latest = value;
            if (live && Stopwatch.GetElapsedTime(lastDrawn) >= RedrawInterval)
            {
                Redraw();
            }
            else if (!live && task.IsDue(PlainLineInterval))
            {
                Write(task.PlainLine() + Environment.NewLine);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            heartbeat?.Dispose();
            tasks.Clear();
            Redraw();
        }
    }

    // Long work may be many short tasks, or one that reports seldom.
    private void BreakSilence()
    {
        lock (gate)
        {
            if (tasks.Count > 0 && Stopwatch.GetElapsedTime(lastWritten) >= LongestSilence)
            {
                Write(string.Join("; ", tasks.Values.Take(2).Select(task => task.PlainLine())) + Environment.NewLine);
            }
        }
    }

    private void WriteLine(string label, string colour, string message)
    {
        bool coloured = live && label.Length > 0 && Environment.GetEnvironmentVariable("NO_COLOR") is null or "";
        static char Printable(char letter) => char.IsControl(letter) && letter is not ('\n' or '\t') ? '?' : letter;
        string text = string.Concat(message.Select(Printable));
        lock (gate)
        {
            Redraw($"{(coloured ? $"{colour}{label}\e[0m" : label)}{text}{Environment.NewLine}");
        }
    }

    // A terminal that has been closed must not keep the command from stopping in good order.
    private void Write(string text)
    {
        try
        {
            error.Write(text);
            lastWritten = text.Length > 0 ? Stopwatch.GetTimestamp() : lastWritten;
        }
        catch (IOException)
        {
            live = false;
        }
    }

    private void Redraw(string above = "")
    {
        string erase = drawnLines > 0 ? $"\e[{drawnLines}F\e[J" : "";
        static string Line(ProgressTask task) => task.Bar(Console.WindowWidth) + Environment.NewLine;
        string[] bars = live && tasks.Count > 0 ? [.. tasks.Values.Take(Math.Max(1, Console.WindowHeight - 2)).Select(Line)] : [];
        Write(erase + above + string.Concat(bars));
        drawnLines = bars.Length;
        lastDrawn = Stopwatch.GetTimestamp();
    }
}
