using System.Diagnostics;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>One piece of work under way, and its time left at the pace since its first report.</summary>
internal sealed class ProgressTask(WorkProgress first)
{
    private const int BarWidth = 20;
    private readonly long doneAtStart = first.Done;
    private readonly long started = Stopwatch.GetTimestamp();
    private long lastPrinted = Stopwatch.GetTimestamp();

    public WorkProgress Latest { get; set; } = first;

    private double Share => (double)Latest.Done / Latest.Total;

    private double SecondsLeft =>
        Stopwatch.GetElapsedTime(started).TotalSeconds * (Latest.Total - Latest.Done) / (Latest.Done - doneAtStart);

    private string TimeLeft => Latest.Done > doneAtStart ? $", {Words.Duration(SecondsLeft)} left" : "";

    /// <summary>True at most once an interval.</summary>
    public bool IsDue(TimeSpan interval)
    {
        bool due = Stopwatch.GetElapsedTime(lastPrinted) >= interval;
        lastPrinted = due ? Stopwatch.GetTimestamp() : lastPrinted;
        return due;
    }

    public string PlainLine() => $"{Latest.Task}{(Latest.Task.Length > 0 ? ": " : "")}{(int)(100 * Share)}%{TimeLeft}";

    public string Bar(int terminalWidth)
    {
        int filled = (int)(BarWidth * Share);
        string bar = new string('━', filled) + new string('·', BarWidth - filled);
        string figures = $"{(int)(100 * Share),3}%{TimeLeft}";
        string line = $"{bar} {figures,-24} {Latest.Task}";

        // A line that wraps could not be erased.
        int width = terminalWidth > 1 ? terminalWidth - 1 : 79;
        return line.Length <= width ? line : line[..(width - 1)] + "…";
    }
}
