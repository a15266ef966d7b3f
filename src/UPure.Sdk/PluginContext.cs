using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>What the host gives to any plugin that may work for long.</summary>
public class PluginContext
{
    /// <summary>Where to report progress, if anybody watches.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    /// <summary>Set when the user stops the run. Check it at least once a second.</summary>
    public CancellationToken Cancellation { get; init; }
}
