using TorchSharp;
using UPure.Sdk;

namespace UPure.Training;

/// <summary>The process's libtorch.</summary>
public static class TorchRuntime
{
    public const string FolderVariable = LibTorch.FolderVariable;

    /// <summary>The folder that libtorch was loaded from; null while it is not loaded.</summary>
    public static string? Folder => LibTorch.Folder;

    /// <summary>The copy of TorchSharp's bridge that was patched for an older libstdc++, if one was needed.</summary>
    public static string? PatchedBridge => LibTorch.PatchedBridge;

    public static string TorchSharpVersion => typeof(torch).Assembly.GetName().Version!.ToString(3);

    /// <summary>The version that TorchSharp's bridge is built for.</summary>
    public static string LibTorchVersion => Version.Parse(torch.__version__).ToString(3);

    /// <summary>Results repeat bit for bit only at one thread count, since sums are split between threads.</summary>
    public static int Threads
    {
        get => torch.get_num_threads();
        set => torch.set_num_threads(value);
    }

    /// <summary>Throws an <see cref="Imaging.InputException"/> that says how to mend it, if libtorch does not load.</summary>
    public static void Load() => LibTorch.Load();

    /// <summary>A CPU build is not loaded to answer this.</summary>
    public static int CudaDevices()
    {
        if (!LibTorch.HasCuda(LibTorch.Locate()))
        {
            return 0;
        }

        Load();
        return torch.cuda.is_available() ? torch.cuda.device_count() : 0;
    }

    /// <summary>Whether a convolution and its gradient come out right on a device.</summary>
    public static bool Computes(string device)
    {
        using var scope = torch.NewDisposeScope();
        var weight = torch.ones([1, 1, 3, 3], device: new(device), requires_grad: true);
        torch.nn.functional.conv2d(torch.ones([2, 1, 4, 4], device: new(device)), weight).sum().backward();
        return weight.grad!.sum().item<float>() == 2 * 4 * 9;
    }
}
