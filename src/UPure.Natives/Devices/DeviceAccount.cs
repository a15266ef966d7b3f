using System.Globalization;
using UPure.Imaging;

namespace UPure.Natives;

/// <summary>The most that a command asks of its devices.</summary>
internal enum DeviceWork
{
    Images,

    /// <summary>Images, and short work with torch that the CPU may take over.</summary>
    Torch,
    Training,
}

/// <summary>A device as the image kernels find it.</summary>
/// <param name="Id">What users call it: <c>cuda:N</c> or <c>opencl:N</c>.</param>
/// <param name="Problem">Why the kernels cannot run on it.</param>
/// <param name="IsGpu">False for an OpenCL driver that runs on the CPU.</param>
internal sealed record ImageProcessor(string Id, string Name, string? Problem = null, bool IsGpu = true);

/// <param name="Notes">A sentence for each GPU that goes unused, with the remedy.</param>
internal sealed record DeviceChoice(IReadOnlyList<string> Devices, IReadOnlyList<string> Notes);

/// <summary>
/// Which devices can train, which can edit images, and why the others cannot. Each source is slow to ask on a machine that has
/// it, so each is asked once, and only if the answer needs it.
/// </summary>
internal sealed class DeviceAccount(Func<TorchBuild> torch, Func<NvidiaDriver> driver, Func<IReadOnlyList<ImageProcessor>> images)
{
    public const string Cpu = "cpu";
    private const string Cuda = "cuda:";
    private readonly Lazy<TorchBuild> torch = new(torch);
    private readonly Lazy<NvidiaDriver> driver = new(driver);
    private readonly Lazy<IReadOnlyList<ImageProcessor>> images = new(images);

    /// <summary>The one step from a CPU libtorch to a GPU.</summary>
    public static string CudaRemedy =>
        $"Name an environment with PyTorch {LibTorch.Wanted} for CUDA with --libtorch DIR; " +
        $"\"micromamba create -p DIR -c conda-forge 'libtorch={LibTorch.Wanted}.*=cuda*'\" makes one that will do.";

    public TorchBuild Torch => torch.Value;

    public NvidiaDriver Driver => driver.Value;

    /// <summary>The CPU, and every device that anything knows of.</summary>
    public IReadOnlyList<string> All => [.. CudaIds.Prepend(Cpu).Union(images.Value.Select(device => device.Id))];

    private IEnumerable<string> CudaIds =>
        Enumerable.Range(0, Math.Max(Torch.Gpus, Driver.Gpus.Count)).Select(index => $"{Cuda}{index}");

    /// <summary>What its driver calls it.</summary>
    public string? NameOf(string id) => id == Cpu ? null : CudaIndex(id) is null ? Processor(id)?.Name : Nvidia(id)?.Name;

    /// <summary>Null if it can. Otherwise sentences: the cause, and the remedy if there is one.</summary>
    public string? WhyNotTrain(string id) =>
        id == Cpu ? Torch.Problem
        : CudaIndex(id) is not { } index ? "libtorch trains only on the CPU and on NVIDIA's GPUs."
        : Torch.Problem is { } problem ? problem
        : !Torch.IsCuda ? $"This libtorch is built for the CPU only. {CudaRemedy}"
        : index < Torch.Gpus ? null
        : Torch.Gpus > 0 ? $"libtorch sees no GPU beyond {Cuda}{Torch.Gpus - 1}."
        : Driver.Problem is { } absent ? $"{absent}."
        : $"libtorch sees no GPU, most likely since it needs a newer CUDA than the driver's {Driver.Version}. " +
            "Update the driver, or name a libtorch for an older CUDA with --libtorch.";

    /// <summary>The same for the image kernels.</summary>
    public string? WhyNotEdit(string id) =>
        id == Cpu ? null
        : Processor(id) is { } found ? found.Problem
        : CudaIndex(id) is not null ? $"{Driver.Problem ?? "ILGPU does not find it"}."
        : "An OpenCL device needs its maker's driver, with OpenCL C 2.0 or else 3.0 with the generic address space.";

    /// <summary>The image kernels' own context would lock libtorch out of a GPU that allows only one.</summary>
    public bool EditsBesideTorch(string id) =>
        WhyNotEdit(id) is null && (Nvidia(id) is not { IsExclusive: true } || WhyNotTrain(id) is not null);

    /// <summary>The devices that <c>--devices</c> names. One that cannot do the work is refused.</summary>
    public DeviceChoice Choose(string choice, DeviceWork work)
    {
        string[] names = [.. choice.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Select(Numbered).Distinct()];
        if (names is ["auto"])
        {
            string[] gpus = [.. Candidates(work).Where(id => id.StartsWith(Cuda, StringComparison.Ordinal) || IsGpu(id))];
            names = [.. gpus.Where(id => WhyNot(id, work) is null).OrderBy(id => work == DeviceWork.Torch && !Trains(id))];
            return names.Length > 0 ? new(names, TorchNotes(names[0], work)) : new([Cpu], [.. Unused(gpus, work)]);
        }

        if (names.FirstOrDefault(id => id != Cpu && WhyNot(id, work) is not null) is { } refused)
        {
            string purpose = work == DeviceWork.Training ? "train" : "edit images";
            bool isName = CudaIndex(refused) is not null || refused.StartsWith("opencl:", StringComparison.Ordinal);
            var usable = Candidates(work).Where(id => WhyNot(id, work) is null).Prepend(Cpu);
            throw new InputException(
                (NameOf(refused) is null
                    ? $"There is no device '{refused}' to {purpose} on. "
                    : $"{Named(refused)} cannot {purpose}. ") +
                $"{(isName ? $"{WhyNot(refused, work)}\n" : "")}Give --devices auto, or a list of: {string.Join(", ", usable)}.");
        }

        return new(names, TorchNotes(names[0], work));
    }

    private static string Numbered(string name) => name is "cuda" or "opencl" ? $"{name}:0" : name;

    private static int? CudaIndex(string id) =>
        id.StartsWith(Cuda, StringComparison.Ordinal)
        && int.TryParse(id.AsSpan(Cuda.Length), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && id == $"{Cuda}{index}"
            ? index
            : null;

    private NvidiaGpu? Nvidia(string id) => CudaIndex(id) is { } index ? Driver.Gpus.ElementAtOrDefault(index) : null;

    private ImageProcessor? Processor(string id) => images.Value.FirstOrDefault(device => device.Id == id);

    private bool IsGpu(string id) => Processor(id) is { IsGpu: true };

    private bool Trains(string id) => WhyNotTrain(id) is null;

    private string Named(string id) => NameOf(id) is { } name ? $"{id} ({name})" : id;

    private string? WhyNot(string id, DeviceWork work) =>
        work == DeviceWork.Training ? WhyNotTrain(id) : work == DeviceWork.Torch && Trains(id) ? null : WhyNotEdit(id);

    private IEnumerable<string> Candidates(DeviceWork work) =>
        work == DeviceWork.Images ? images.Value.Select(device => device.Id)
        : work == DeviceWork.Training && CudaIds.Any() ? CudaIds
        : All.Skip(1);

    private string[] TorchNotes(string id, DeviceWork work) =>
        work == DeviceWork.Torch && id != Cpu && Torch.Problem is null && WhyNotTrain(id) is { } reason
            ? [$"{Named(id)} edits the images, and networks run on the CPU. {reason}"]
            : [];

    private IEnumerable<string> Unused(string[] gpus, DeviceWork work)
    {
        if (work == DeviceWork.Training && Torch.Problem is not null)
        {
            return [];
        }

        return gpus.Length == 0 && work == DeviceWork.Training && Torch.IsCuda
            ? [$"Training runs on the CPU, though this libtorch is built for CUDA: {WhyNotTrain($"{Cuda}0")}"]
            : gpus.GroupBy(id => WhyNot(id, work), Named).Select(alike =>
                $"{string.Join(", ", alike)} {(alike.Count() == 1 ? "goes" : "go")} unused; the CPU does the work. {alike.Key}");
    }
}
