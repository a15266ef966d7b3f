using System.Runtime.CompilerServices;
using UPure.Sdk;

namespace UPure.Training.Tests;

public class FinalizerHoldTests
{
    [Fact]
    public void No_finalizer_runs_until_the_hold_ends()
    {
        using var finalized = new ManualResetEventSlim();
        using (new FinalizerHold())
        {
            Abandon(finalized);
            GC.Collect();
            Assert.False(finalized.Wait(200));
        }

        GC.WaitForPendingFinalizers();
        Assert.True(finalized.IsSet);
    }

    [Fact]
    public void Draining_lets_finalizers_run_during_a_long_hold()
    {
        using var finalized = new ManualResetEventSlim();
        using var hold = new FinalizerHold();
        Abandon(finalized);
        GC.Collect();

        for (int tries = 0; tries < 300 && !finalized.Wait(100); tries++)
        {
            hold.Drain();
        }

        Assert.True(finalized.IsSet);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Abandon(ManualResetEventSlim finalized) => _ = new Garbage(finalized);

    private sealed class Garbage(ManualResetEventSlim finalized)
    {
        ~Garbage() => finalized.Set();
    }
}
