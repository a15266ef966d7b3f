using ILGPU;
using ILGPU.Runtime;

namespace UPure.Imaging.Gpu;

/// <summary>The device memory and the kernels that apply one edit to a batch of images at a time.</summary>
internal sealed class EditBatch(Accelerator accelerator, RegionEdit edit, int capacity) : IDisposable
{
    private readonly ImageShape shape = edit.Region.Shape;
    private readonly Mirror<byte> pixels = new(accelerator, capacity * edit.Region.Shape.Size);
    private readonly Mirror<byte> donors = new(accelerator, capacity * edit.Region.Shape.Size);
    private readonly Mirror<ulong> keys = new(accelerator, capacity * edit.Region.Shape.Channels);
    private readonly MemoryBuffer1D<float, Stride1D.Dense> down = accelerator.Allocate1D(Basis(edit.Region.Shape.Height));
    private readonly MemoryBuffer1D<float, Stride1D.Dense> across = accelerator.Allocate1D(Basis(edit.Region.Shape.Width));
    private readonly MemoryBuffer1D<float, Stride1D.Dense> halfway =
        accelerator.Allocate1D<float>((long)capacity * edit.Region.Shape.Channels * edit.Region.Rows * edit.Region.Shape.Width);

    // Not a part of a larger buffer: on OpenCL, ILGPU clears such a part at four times its offset.
    private readonly MemoryBuffer1D<float, Stride1D.Dense> change =
        accelerator.Allocate1D<float>((long)capacity * edit.Region.Shape.Channels * edit.Region.Count);

    public static long BytesPerImage(SpectralRegion region) =>
        2L * region.Shape.Size + sizeof(ulong) * region.Shape.Channels + sizeof(float) * FloatsPerImage(region);

    public void Apply(ImageSet images, int first, int count, Quantizer quantizer, Func<int, RandomStream> randomOf)
    {
        Workers.For(count, index => Stage(images[first + index], index, randomOf(first + index)));
        int planes = count * shape.Channels;
        int coefficients = planes * edit.Region.Count;
        int rows = planes * edit.Region.Rows * shape.Width;
        var spectra = new Spectra(edit.Region, down.View, across.View, halfway.View, change.View);
        var levels = pixels.Upload(count * shape.Size);

        if (edit.Clears)
        {
            var donorLevels = donors.Upload(count * shape.Size);
            accelerator.LaunchAutoGrouped(EditKernels.ForwardDown, new Index1D(rows), spectra, donorLevels, levels);
            accelerator.LaunchAutoGrouped(EditKernels.ForwardAcross, new Index1D(coefficients), spectra);
        }
        else
        {
            change.MemSetToZero();
        }

        if (edit.Noise is { } noise)
        {
            var planeKeys = keys.Upload(planes);
            accelerator.LaunchAutoGrouped(EditKernels.AddNoise, new Index1D(coefficients), spectra, planeKeys, noise.Sigma);
        }

        accelerator.LaunchAutoGrouped(EditKernels.InverseAcross, new Index1D(rows), spectra);
        accelerator.LaunchAutoGrouped(EditKernels.AddInverseDown, new Index1D(count * shape.Size), spectra, levels, quantizer);

        var edited = pixels.Download(count * shape.Size);
        for (int index = 0; index < count; index++)
        {
            edited.Slice(index * shape.Size, shape.Size).CopyTo(images[first + index]);
        }
    }

    public void Dispose() =>
        Array.ForEach<IDisposable>([pixels, donors, keys, down, across, halfway, change], memory => memory.Dispose());

    private static long FloatsPerImage(SpectralRegion region) =>
        region.Shape.Channels * ((long)region.Rows * region.Shape.Width + region.Count);

    private static float[] Basis(int length)
    {
        var basis = new CosineBasis(length);
        return [.. Enumerable.Range(0, length * length).Select(index => basis[index / length, index % length])];
    }

    /// <summary>
    /// Makes the image's random draws in the order of <see cref="RegionEdit.Apply"/>. Without a donor, black stands in.
    /// </summary>
    private void Stage(ReadOnlySpan<byte> image, int index, RandomStream random)
    {
        image.CopyTo(pixels.Host[(index * shape.Size)..]);
        edit.DrawDonor(random).CopyTo(donors.Host[(index * shape.Size)..]);
        for (int channel = 0; edit.Noise is not null && channel < shape.Channels; channel++)
        {
            keys.Host[index * shape.Channels + channel] = edit.Noise.DrawKey(random, edit.Region.Count);
        }
    }
}
