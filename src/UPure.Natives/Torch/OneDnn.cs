using static TorchSharp.torch;

namespace UPure.Natives;

/// <summary>
/// oneDNN, which does libtorch 2.10's convolutions on the CPU, gives wrong numbers, and sometimes NaN, for some that are not
/// channels-last and whose channels do not fill its blocks of 16. Second derivatives meet this at any width, since they swap
/// batch and channels. Such work goes to libtorch's plain convolution, which is slower and right.
/// </summary>
internal static class OneDnn
{
    private const int ChannelBlock = 16;
    private static bool enabled = true;

    public static bool IsEnabled => enabled;

    /// <summary>Turns oneDNN off for the whole process until the result is disposed.</summary>
    public static IDisposable Avoid() => new Scope(use: false);

    /// <summary>The same, unless every convolution of the network fills whole blocks.</summary>
    public static IDisposable AvoidIfPadded(nn.Module network) => new Scope(enabled && FillsBlocks(network));

    /// <summary>For channels-last passes without second derivatives: on if the network allows it, whatever it was.</summary>
    public static IDisposable For(nn.Module network) => new Scope(FillsBlocks(network));

    private static bool FillsBlocks(nn.Module network) =>
        network.parameters().All(weight => weight.dim() != 4 || weight.size(0) % ChannelBlock == 0);

    private static void Set(bool use)
    {
        enabled = use;
        TorchSwitch.OneDnn.Set(use);

        // NNPACK would be next in line, and warns at every call on a processor that it does not know.
        TorchSwitch.NnPack.Set(false);
    }

    private sealed class Scope : IDisposable
    {
        private readonly bool before = enabled;

        public Scope(bool use) => Set(use);

        public void Dispose() => Set(before);
    }
}
