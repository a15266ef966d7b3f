using System.Runtime.ExceptionServices;
using ILGPU;
using ILGPU.Runtime;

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
    private readonly Device device;
    private readonly long budget;
    private readonly Lock turn = new();
    private Accelerator? accelerator;

    /// <summary>Takes over <paramref name="context"/>; one batch may use <paramref name="budget"/> bytes of the device.</summary>
    internal GpuEngine(Context context, Device device, long budget)
    {
        this.context = context;
        this.device = device;
        this.budget = budget;
    }

    /// <summary>How many calls the device has served, as opposed to the CPU.</summary>
    internal int CallsServed { get; private set; }

    /// <summary>The engine on <c>cuda:N</c> or <c>opencl:N</c>, or null if no such device can run the kernels.</summary>
    public static GpuEngine? TryCreate(string device) => Drivers.Found
        .Where(found => found.Facts.Problem is null && found.Facts.Id.Equals(device, StringComparison.OrdinalIgnoreCase))
        .Select(found => new GpuEngine(
            Context.Create(builder => builder.EnableAlgorithms()), found.Device, ShareOf(found.Device)))
        .FirstOrDefault();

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

        OnDevice(accelerator =>
        {
            using var batch = new EditBatch(accelerator, known, capacity);
            for (int first = 0; first < images.Count; first += capacity)
            {
                batch.Apply(images, first, Math.Min(capacity, images.Count - first), quantizer, randomOf);
            }
        });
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

        var measured = new List<ImageFidelity>(originals.Count);
        OnDevice(accelerator =>
        {
            using var batch = new CompareBatch(accelerator, originals.Shape, capacity);
            measured.AddRange(Enumerable.Range(0, originals.Count).Chunk(capacity)
                .SelectMany(part => batch.Compare(originals.Subset(part), changed.Subset(part))));
        });
        return [.. measured];
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        if (accelerator is not null)
        {
            OnDevice(started => started.Dispose());
        }

        context.Dispose();
    }

    /// <summary>The CUDA and OpenCL devices of this machine; none if it has no driver for them.</summary>
    internal static IReadOnlyList<ImageProcessor> Devices() => [.. Drivers.Found.Select(found => found.Facts)];

    // A network may be training on the same device, so a batch takes only a small share of its memory.
    private static long ShareOf(Device device) => Math.Min(device.MemorySize / 8, 1 << 29);

    private int BatchOf(IReadOnlyImageSet images, long bytesPerImage) => (int)Math.Min(images.Count, budget / bytesPerImage);

    /// <summary>
    /// ILGPU makes a CUDA context of its own and leaves it current on every thread that uses it, where libtorch would then take
    /// it for the GPU's primary one. So the device is only ever touched from a thread that ends with the call.
    /// </summary>
    private void OnDevice(Action<Accelerator> work)
    {
        Exception? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                accelerator ??= device.CreateAccelerator(context);
                accelerator.Bind();
                work(accelerator);
            }
            catch (Exception fault)
            {
                failure = fault;
            }
        });

        lock (turn)
        {
            CallsServed++;
            thread.Start();
            thread.Join();
        }

        if (failure?.GetBaseException() is AcceleratorException refusal)
        {
            throw new InputException(
                $"Image work failed on {device.Name}, whose driver says {ErrorOf(refusal)}. " +
                "Free its memory, or give --devices cpu; 'upure doctor --self-test' tries each device.",
                failure);
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    private static string ErrorOf(AcceleratorException fault) =>
        fault is ILGPU.Runtime.OpenCL.CLException { Error: var error } ? $"{error}" : $"'{fault.Message}'";
}
