using System.Collections.Concurrent;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>Puts a stage's name on what it says, copies its messages to its log, and ends its progress bars.</summary>
internal sealed class NamedObserver(string name, IWorkObserver inner, Action<string> log) : IWorkObserver, IDisposable
{
    private readonly ConcurrentDictionary<string, bool> tasks = [];

    public void Report(WorkProgress value)
    {
        string task = value.Task.Length == 0 ? name : $"{name}: {value.Task}";
        tasks.TryAdd(task, true);
        inner.Report(value with { Task = task });
    }

    public void Info(string message) => Say(inner.Info, message);

    public void Warn(string message) => Say(inner.Warn, message);

    public void Error(string message) => Say(inner.Error, message);

    public void Dispose()
    {
        foreach (string task in tasks.Keys)
        {
            inner.Report(new(task, 1, 1));
        }
    }

    private void Say(Action<string> say, string message)
    {
        log(message);
        say($"{name}: {message}");
    }
}
