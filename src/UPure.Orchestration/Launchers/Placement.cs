using UPure.Experiments;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>Where a graph's stages would run. What cannot work is refused here, before anything is started or queued.</summary>
internal static class Placement
{
    /// <summary>The devices of this machine. A CPU libtorch is not loaded to answer this.</summary>
    public static DeviceChoice Here(StageGraph graph, string devices) => Devices.Account.Choose(
        devices,
        graph.Stages.Any(stage => stage.IsTraining) ? DeviceWork.Training
        : graph.Stages.Any(stage => stage.UsesTorch) ? DeviceWork.Torch
        : DeviceWork.Images);

    /// <summary>
    /// The device of the stages that use torch. A login node has no GPU to ask, so only the libtorch can be judged. A CPU build
    /// is not loaded for that.
    /// </summary>
    public static DeviceChoice OnSlurm(IReadOnlyList<Stage> left, SlurmOptions options)
    {
        _ = new SbatchOptions(options);
        bool wantsGpu = options.Gpus > 0;
        if (!left.Any(stage => stage.UsesTorch))
        {
            return On(Devices.Cpu, wantsGpu && left.Count > 0, "No stage that is left uses a GPU, so none is asked for.");
        }

        // Some CUDA builds load only beside the driver, which the compute nodes have.
        var torch = Devices.Account.Torch;
        if (torch.Problem is { } problem && !problem.Contains("libcuda.so", StringComparison.Ordinal))
        {
            throw new InputException(problem);
        }

        if (wantsGpu && !torch.IsCuda)
        {
            throw new InputException(
                $"slurm.gpus asks for a GPU, and this libtorch is built for the CPU only. {DeviceAccount.CudaRemedy} " +
                "Or give slurm.gpus=0.");
        }

        return wantsGpu
            ? On("cuda:0", options.Gpus > 1, $"A job uses one GPU, and asks for {options.Gpus}. Set slurm.gpus to 1.")
            : On(Devices.Cpu, torch.IsCuda, "Trainings run on the CPU, though libtorch is built for CUDA. Set slurm.gpus to 1.");
    }

    private static DeviceChoice On(string device, bool warns, string warning) => new([device], warns ? [warning] : []);
}
