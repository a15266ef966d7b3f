using UPure.Imaging;

namespace UPure.Natives;

/// <summary>The libtorch that trainings would use.</summary>
/// <param name="Gpus">How many it sees.</param>
/// <param name="Problem">Why nothing can be trained with it.</param>
internal sealed record TorchBuild(bool IsCuda, int Gpus = 0, string? Problem = null)
{
    /// <summary>A CPU build is not loaded to answer this.</summary>
    public static TorchBuild Ask()
    {
        bool isCuda = false;
        try
        {
            isCuda = LibTorchFolder.HasCuda(LibTorchFolder.Locate());
            if (isCuda)
            {
                TorchRuntime.Load();
            }

            return new(isCuda, isCuda ? TorchRuntime.CudaDevices() : 0, LibTorch.Failure?.Message);
        }
        catch (InputException fault)
        {
            return new(isCuda, 0, fault.Message);
        }
    }
}
