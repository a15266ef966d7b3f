using TorchSharp;

namespace UPure.Sdk.Testing;

/// <summary>
/// The counts are this thread's, which neither other tests nor the finalizer disturb. Reading them loads no libtorch.
/// </summary>
internal static class Tensors
{
    public static long Live => DisposeScopeManager.Statistics.ThreadTotalLiveCount;

    public static long Made =>
        DisposeScopeManager.Statistics.CreatedInScopeCount + DisposeScopeManager.Statistics.CreatedOutsideScopeCount;
}
