using UPure.Sdk;

// Tests count live tensors and seed torch's generator, and both belong to the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
[assembly: AssemblyFixture(typeof(UPure.Plugins.Tests.TorchSetup))]

namespace UPure.Plugins.Tests;

public sealed class TorchSetup
{
    public TorchSetup()
    {
        // As in a repair: these tests use narrow networks and second derivatives.
        _ = OneDnn.Avoid();
        TorchSharp.torch.set_num_threads(1);
    }
}
