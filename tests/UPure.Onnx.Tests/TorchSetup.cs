using System.Runtime.CompilerServices;
using UPure.Sdk;

// Tests count live tensors and seed torch's generator, and both belong to the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
[assembly: AssemblyFixture(typeof(UPure.Onnx.Tests.TorchSetup))]

namespace UPure.Onnx.Tests;

public sealed class TorchSetup
{
    public TorchSetup()
    {
        // The SDK is what finds libtorch.
        RuntimeHelpers.RunModuleConstructor(typeof(Network).Module.ModuleHandle);
        TorchSharp.torch.set_num_threads(1);
    }
}
