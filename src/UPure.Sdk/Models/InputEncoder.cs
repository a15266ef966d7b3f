using System.Runtime.InteropServices;
using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>Turns bytes into a network's input: each channel normalised, N×C×H×W, channels-last in memory.</summary>
/// <param name="mean">Each channel's mean, on the 0–255 scale.</param>
/// <param name="deviation">Each channel's standard deviation, on the 0–255 scale.</param>
/// <param name="device">Where the tensors go: <c>cpu</c> or <c>cuda:N</c>.</param>
public sealed class InputEncoder(IReadOnlyList<float> mean, IReadOnlyList<float> deviation, string device = "cpu")
{
    // A GPU gets bytes, a quarter as much to send, and normalises them itself. The CPU does it while the image is in its cache.
    private readonly bool sendsBytes = !device.StartsWith("cpu", StringComparison.OrdinalIgnoreCase);

    /// <summary>Where the tensors go.</summary>
    public Device Device => new(device);

    internal IReadOnlyList<float> Mean => mean;

    internal IReadOnlyList<float> Deviation => deviation;

    /// <summary>An encoder that gives <paramref name="images"/> zero mean and unit variance in each channel.</summary>
    public static InputEncoder For(IReadOnlyImageSet images, string device = "cpu")
    {
        var channels = PixelStatistics.OfChannels(images);
        return new(
            [.. channels.Select(channel => (float)channel.Mean)],
            [.. channels.Select(channel => (float)Math.Max(channel.Deviation, 1))],
            device);
    }

    /// <summary>The images as one tensor.</summary>
    public Tensor Encode(IReadOnlyImageSet images)
    {
        int size = StagedSize(images.Shape);
        byte[] staged = GC.AllocateUninitializedArray<byte>(checked(images.Count * size));
        Workers.For(images.Count, index => Stage(images[index], staged.AsSpan(index * size, size)));
        return Upload(staged, images.Shape);
    }

    /// <summary>Labels as a tensor of 64-bit integers.</summary>
    public Tensor Encode(IEnumerable<int> labels) =>
        CudaCalls.Send<long>([.. labels.Select(label => (long)label)], ScalarType.Int64, Device);

    /// <summary>The bytes that <see cref="Stage"/> writes for one image.</summary>
    internal int StagedSize(ImageShape shape) => sendsBytes ? shape.Size : shape.Size * sizeof(float);

    /// <summary>Does the host's share of the work on one image. It needs no torch, so any thread may.</summary>
    internal void Stage(ReadOnlySpan<byte> image, Span<byte> staged)
    {
        if (sendsBytes)
        {
            image.CopyTo(staged);
        }
        else
        {
            Interleaver.Normalize(image, mean, deviation, MemoryMarshal.Cast<byte, float>(staged));
        }
    }

    /// <summary>Staged images as one tensor. It does not wait for the device.</summary>
    internal Tensor Upload(ReadOnlySpan<byte> staged, ImageShape shape)
    {
        using var scope = NewDisposeScope();
        var (count, channels, height, width) = (staged.Length / StagedSize(shape), shape.Channels, shape.Height, shape.Width);
        var interleaved = sendsBytes
            ? Normalized(CudaCalls.Send(staged, ScalarType.Byte, Device).view(count, channels, height, width).permute(0, 2, 3, 1))
            : CudaCalls.Send(MemoryMarshal.Cast<byte, float>(staged), ScalarType.Float32, Device)
                .view(count, height, width, channels);
        return interleaved.permute(0, 3, 1, 2).MoveToOuterDisposeScope();
    }

    /// <summary>The same two roundings as <see cref="Interleaver"/>, so every device gets the same numbers.</summary>
    private Tensor Normalized(Tensor levels)
    {
        float[] scales = [.. deviation.Select(spread => 1 / spread)];
        float[] terms = [.. scales, .. mean.Select((level, channel) => -level * scales[channel])];
        var sent = CudaCalls.Send<float>(terms, ScalarType.Float32, Device).view(2, scales.Length);
        return empty(levels.shape, ScalarType.Float32, Device).copy_(levels).mul_(sent[0]).add_(sent[1]);
    }
}
