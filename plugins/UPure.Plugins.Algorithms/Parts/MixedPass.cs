namespace UPure.Plugins.Algorithms;

/// <summary>How mixed images pass through the network, which decides what batch norm sees.</summary>
public enum MixedPass
{
    /// <summary>All at once: the statistics that the papers' interleaving of batches aims at.</summary>
    Joint,

    /// <summary>
    /// As USB does: in chunks of the labeled batch's size, of which only the first moves the running statistics.
    /// </summary>
    Chunks,
}
