using ILGPU;
using ILGPU.Runtime;

namespace UPure.Imaging.Gpu;

/// <summary>The device memory and the kernels that compare a batch of image pairs at a time.</summary>
internal sealed class CompareBatch(Accelerator accelerator, ImageShape shape, int capacity) : IDisposable
{
    private readonly Mirror<byte> first = new(accelerator, capacity * shape.Size);
    private readonly Mirror<byte> second = new(accelerator, capacity * shape.Size);
    private readonly Mirror<long> errors = new(accelerator, capacity * shape.Channels * shape.Width);
    private readonly Mirror<long> similarities = new(accelerator, capacity * shape.Channels * shape.Width);

    public static long BytesPerImage(ImageShape shape) => 2L * shape.Size + 2L * sizeof(long) * shape.Channels * shape.Width;

    public ImageFidelity[] Compare(IReadOnlyImageSet originals, IReadOnlyImageSet changed)
    {
        int count = originals.Count, columnsPerImage = shape.Channels * shape.Width, columns = count * columnsPerImage;
        Workers.For(count, index =>
        {
            originals[index].CopyTo(first.Host[(index * shape.Size)..]);
            changed[index].CopyTo(second.Host[(index * shape.Size)..]);
        });

        var window = SsimWindow.For(shape);
        int bytes = count * shape.Size;
        var pairs = new PlanePairs(first.Upload(bytes), second.Upload(bytes), shape.Height, shape.Width);
        accelerator.LaunchAutoGrouped(FidelityKernels.SquaredError, new Index1D(columns), pairs, errors.OnDevice);
        accelerator.LaunchAutoGrouped(FidelityKernels.Ssim, new Index1D(columns), pairs, window.Side, similarities.OnDevice);

        return
        [
            .. SumsOfImages(errors).Zip(SumsOfImages(similarities), (error, ssim) =>
                new ImageFidelity(error / shape.Size, ssim / FidelityKernels.SsimUnit / window.PlacesIn(shape))),
        ];

        IEnumerable<double> SumsOfImages(Mirror<long> sums) =>
            sums.Download(columns).ToArray().Chunk(columnsPerImage).Select(image => (double)image.Sum());
    }

    public void Dispose() => Array.ForEach<IDisposable>([first, second, errors, similarities], memory => memory.Dispose());
}
