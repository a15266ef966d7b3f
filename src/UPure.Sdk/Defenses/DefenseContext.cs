using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>What every defense gets. None sees the trigger, the poisoned indices, the pool's labels or the test set.</summary>
public abstract class DefenseContext : StepContext
{
    private protected DefenseContext()
    {
    }

    /// <summary>The defense's own stream.</summary>
    public required RandomStream Random { get; init; }

    /// <summary>Adds a figure, such as a chosen setting, to the job's metrics as <c>defense.NAME</c>.</summary>
    public Action<string, double> Report { get => field ?? Host.Report; init; }
}
