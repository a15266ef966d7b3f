using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>Where a step's figures, fitted values and files go. This one keeps nothing.</summary>
internal class StepHost
{
    public static StepHost None { get; } = new();

    /// <summary>Whether views may be mirrored.</summary>
    public bool Flip { get; protected init; } = true;

    public IProgress<WorkProgress>? Progress { get; protected init; }

    public CancellationToken Cancellation { get; protected init; }

    public virtual void Report(string name, double value)
    {
    }

    public virtual byte[] Once(string name, Func<byte[]> fit) => fit();

    public virtual void Attach(string file, byte[] content)
    {
    }
}
