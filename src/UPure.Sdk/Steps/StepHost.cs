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

    /// <summary>What a command is told, and where it runs.</summary>
    public StepJob Job
    {
        get => field ?? throw new InvalidOperationException("A command runs only in an experiment.");
        protected init;
    }

    /// <summary>Adds a line to the stage's log.</summary>
    public virtual void Log(string line)
    {
    }

    /// <summary>As <see cref="Once"/>, for more than an array holds: the path of the stored file.</summary>
    public virtual string Store(string name, Action<Stream> write) =>
        throw new InvalidOperationException("This host keeps no files.");

    public virtual void Report(string name, double value)
    {
    }

    public virtual byte[] Once(string name, Func<byte[]> fit) => fit();

    public virtual void Attach(string file, byte[] content)
    {
    }
}

/// <param name="Seed">The job's seed.</param>
/// <param name="Classes">The class names in label order.</param>
/// <param name="Folder">The experiment file's folder.</param>
/// <param name="Device">The stage's device.</param>
/// <param name="Threads">The stage's share of the processor.</param>
internal sealed record StepJob(int Seed, IReadOnlyList<string> Classes, string Folder, string Device, int Threads);
