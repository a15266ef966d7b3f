using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace UPure.Imaging.Gpu;

/// <summary>
/// Image work on a CUDA or OpenCL device, with the same random draws as <see cref="CpuEngine"/>. An edit that is a strategy's
/// own code, and an image too large for the kernels, go to the CPU.
/// </summary>
public sealed class GpuEngine : IImageEngine, IDisposable
{
    // The kernels multiply by the basis, which takes cubic time; beyond this the CPU's Fourier transform is the better way.
    private const int LongestSide = 2048;

    private readonly Context context;
    private readonly Accelerator accelerator;
    private readonly long budget;
    private readonly Lock turn = new();

    /// <summary>Takes over <paramref name="context"/>; one batch may use <paramref name="budget"/> bytes of the device.</summary>
    internal GpuEngine(Context context, Device device, long budget)
    {
        this.context = context;
        this.budget = budget;
        accelerator = device.CreateAccelerator(context);
    }

    /// <summary>How many calls the device has served, as opposed to the CPU.</summary>
    internal int CallsServed { get; private set; }

    /// <summary>The CUDA and OpenCL devices of this machine; none if it has no driver for them.</summary>
    public static IReadOnlyList<GpuDevice> Devices()
    {
        // Without the algorithms, which take long to set up.
        using var context = Context.Create(builder => builder.Cuda().OpenCL());
        return [.. Named(context).Select(found => new GpuDevice(found.Id, found.Device.Name))];
    }

    /// <summary>The engine on <c>cuda:N</c> or <c>opencl:N</c>, or null if there is no such device.</summary>
    public static GpuEngine? TryCreate(string device)
    {
        var context = Context.Create(builder => builder.Cuda().OpenCL().EnableAlgorithms());
        GpuEngine? engine = null;
        try
        {
            // A network may be training on the same device, so a batch takes only a small share of its memory.
            return engine = Named(context)
                .Where(found => found.Id.Equals(device, StringComparison.OrdinalIgnoreCase))
                .Select(found => new GpuEngine(context, found.Device, Math.Min(found.Device.MemorySize / 8, 1 << 29)))
                .FirstOrDefault();
        }
        catch (AcceleratorException fault)
        {
            throw new InputException(
                $"The device {device} does not start: {fault.Message}. Free its memory or choose another device.", fault);
        }
        finally
        {
            if (engine is null)
            {
                context.Dispose();
            }
        }
    }

    /// <inheritdoc/>
    public void Apply(SpectralEdit edit, Quantizer quantizer, ImageSet images, Func<int, RandomStream> randomOf)
    {
        var shape = images.Shape;
        if (edit is not RegionEdit known || known.Region.Shape != shape || Math.Max(shape.Height, shape.Width) > LongestSide
            || BatchOf(images, EditBatch.BytesPerImage(known.Region)) is not (> 0 and var capacity))
        {
            CpuEngine.Instance.Apply(edit, quantizer, images, randomOf);
            return;
        }

        lock (turn)
        {
            CallsServed++;
            using var batch = new EditBatch(accelerator, known, capacity);
            for (int first = 0; first < images.Count; first += capacity)
            {
                batch.Apply(images, first, Math.Min(capacity, images.Count - first), quantizer, randomOf);
            }
        }
    }

    /// <inheritdoc/>
    public ImageFidelity[] Compare(IReadOnlyImageSet originals, IReadOnlyImageSet changed)
    {
        Similarity.CheckPairs(originals, changed);
        int capacity = BatchOf(originals, CompareBatch.BytesPerImage(originals.Shape));
        if (capacity == 0)
        {
            return CpuEngine.Instance.Compare(originals, changed);
        }

        lock (turn)
        {
            CallsServed++;
            using var batch = new CompareBatch(accelerator, originals.Shape, capacity);
            return [.. Enumerable.Range(0, originals.Count).Chunk(capacity)
                .SelectMany(part => batch.Compare(originals.Subset(part), changed.Subset(part)))];
        }
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        accelerator.Dispose();
        context.Dispose();
    }

    private static IEnumerable<(string Id, Device Device)> Named(Context context) =>
        context.Devices.OfType<CudaDevice>().Select(device => ($"cuda:{device.DeviceId}", (Device)device))
            .Concat(context.Devices.OfType<CLDevice>().Select((device, index) => ($"opencl:{index}", (Device)device)));

    private int BatchOf(IReadOnlyImageSet images, long bytesPerImage) => (int)Math.Min(images.Count, budget / bytesPerImage);
}
