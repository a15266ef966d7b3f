namespace UPure.Sdk;

/// <summary>Where a step's fitted values and files go. This one keeps nothing.</summary>
internal class StepHost
{
    public static StepHost None { get; } = new();

    /// <summary>Whether views may be mirrored.</summary>
    public virtual bool Flip => true;

    public virtual byte[] Once(string name, Func<byte[]> fit) => fit();

    public virtual void Attach(string file, byte[] content)
    {
    }
}
