using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace UPure.Natives;

/// <summary>
/// Keeps the finalizer thread still while torch code runs. TorchSharp gives libtorch the handle of each number in an
/// expression such as <c>x * 2</c> without keeping its wrapper alive. If another thread starts a collection during that call,
/// the wrapper's finalizer frees the number under libtorch, which then throws or computes with garbage.
/// </summary>
internal sealed class FinalizerHold : IDisposable
{
    private static readonly TimeSpan DrainInterval = TimeSpan.FromSeconds(2);

    /// <summary>Code that itself waits for finalizers must not wait for ever.</summary>
    private static readonly TimeSpan LongestHold = TimeSpan.FromMinutes(1);
    private readonly int owner = Environment.CurrentManagedThreadId;
    private TaskCompletionSource release = Park();
    private long parked = Stopwatch.GetTimestamp();

    /// <summary>
    /// Lets pending finalizers run now and then. Call it between torch calls; on other threads it does nothing.
    /// </summary>
    public void Drain()
    {
        if (Environment.CurrentManagedThreadId == owner && Stopwatch.GetElapsedTime(parked) >= DrainInterval)
        {
            release.SetResult();
            GC.WaitForPendingFinalizers();
            (release, parked) = (Park(), Stopwatch.GetTimestamp());
        }
    }

    public void Dispose() => release.TrySetResult();

    private static TaskCompletionSource Park()
    {
        TaskCompletionSource arrived = new(), release = new();
        Abandon(arrived, release.Task);

        // The blocker is young, unless a collection has just moved it on.
        for (int generation = 0; !arrived.Task.IsCompleted; generation = GC.MaxGeneration)
        {
            GC.Collect(generation);
            arrived.Task.Wait(TimeSpan.FromSeconds(1));
        }

        return release;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Abandon(TaskCompletionSource arrived, Task release) => _ = new Blocker(arrived, release);

    private sealed class Blocker(TaskCompletionSource arrived, Task release)
    {
        ~Blocker()
        {
            arrived.SetResult();
            release.Wait(LongestHold);
        }
    }
}
