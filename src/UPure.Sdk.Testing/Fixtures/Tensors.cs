using TorchSharp;
using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk.Testing;

/// <summary>
/// The counts are this thread's, which neither other tests nor the finalizer disturb. Reading them loads no libtorch.
/// </summary>
internal static class Tensors
{
    public static long Live => DisposeScopeManager.Statistics.ThreadTotalLiveCount;

    public static long Made =>
        DisposeScopeManager.Statistics.CreatedInScopeCount + DisposeScopeManager.Statistics.CreatedOutsideScopeCount;

    public static void Seed(RandomStream random) => manual_seed(random.Next(int.MaxValue)).Dispose();

    public static void Copy(IReadOnlyDictionary<string, Tensor> from, IReadOnlyDictionary<string, Tensor> to)
    {
        using var frozen = no_grad();
        foreach (var (name, target) in to)
        {
            target.copy_(from[name]);
        }
    }
}
