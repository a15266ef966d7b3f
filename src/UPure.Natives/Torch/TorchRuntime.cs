using TorchSharp;

namespace UPure.Natives;

/// <summary>The process's libtorch.</summary>
internal static class TorchRuntime
{
    public static string TorchSharpVersion => typeof(torch).Assembly.GetName().Version!.ToString(3);

    /// <summary>Results repeat bit for bit only at one thread count, since sums are split between threads.</summary>
    public static int Threads
    {
        get => torch.get_num_threads();
        set => torch.set_num_threads(value);
    }

    /// <summary>Whether a GPU may round the factors of convolutions and matrix products to 10 bits.</summary>
    public static bool Tf32
    {
        get => torch.backends.cudnn.allow_tf32;
        set => torch.backends.cudnn.allow_tf32 = torch.backends.cuda.matmul.allow_tf32 = value;
    }

    /// <summary>Whether cuDNN times its algorithms once for each shape, and takes the fastest.</summary>
    public static bool CudnnBenchmark { get; private set; }

    /// <summary>Throws an <see cref="Imaging.InputException"/> that says how to mend it, if libtorch does not load.</summary>
    public static void Load()
    {
        LibTorch.Load();
        if (LibTorch.IsCuda)
        {
            // libtorch's own defaults are the other way round.
            Tf32 = false;
            CudnnBenchmark = TorchSwitch.CudnnBenchmark.Set(true);
        }
    }

    /// <summary>The GPUs that the loaded libtorch can use.</summary>
    public static int CudaDevices() => LibTorch.IsCuda && torch.cuda.is_available() ? torch.cuda.device_count() : 0;

    /// <summary>Whether a convolution and its gradient come out right on a device.</summary>
    public static bool Computes(string device)
    {
        using var scope = torch.NewDisposeScope();
        var weight = torch.ones([1, 1, 3, 3], device: new(device), requires_grad: true);
        torch.nn.functional.conv2d(torch.ones([2, 1, 4, 4], device: new(device)), weight).sum().backward();
        return weight.grad!.sum().item<float>() == 2 * 4 * 9;
    }
}
