// Tests count live tensors and seed torch's generator, and both belong to the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
[assembly: AssemblyFixture(typeof(UPure.Training.Tests.TorchSetup))]

namespace UPure.Training.Tests;

public sealed class TorchSetup
{
    public TorchSetup()
    {
        TorchRuntime.Load();
        TorchRuntime.Threads = 1;
    }
}
