using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace UPure.Sdk;

internal static class TorchLoader
{
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "A plugin may make its first tensor at any time, in any host.")]
    internal static void LoadOnFirstUse() => LibTorch.LoadOnFirstUse();
}
