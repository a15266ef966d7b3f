using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>Turns bytes into a network's input: each channel normalised, N×C×H×W, channels-last in memory.</summary>
/// <param name="mean">Each channel's mean, on the 0–255 scale.</param>
/// <param name="deviation">Each channel's standard deviation, on the 0–255 scale.</param>
/// <param name="device">Where the tensors go: <c>cpu</c> or <c>cuda:N</c>.</param>
public sealed class InputEncoder(IReadOnlyList<float> mean, IReadOnlyList<float> deviation, string device = "cpu")
{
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
        var shape = images.Shape;
        float[] values = new float[images.Count * shape.Size];
        Workers.For(images.Count, index => Write(images[index], values.AsSpan(index * shape.Size, shape.Size)));
        return Upload(values, images.Count, shape);
    }

    /// <summary>Labels as a tensor of 64-bit integers.</summary>
    public Tensor Encode(IEnumerable<int> labels) => tensor([.. labels.Select(label => (long)label)], device: Device);

    /// <summary>Writes one image with its channels interleaved.</summary>
    internal void Write(ReadOnlySpan<byte> image, Span<float> values) => Interleaver.Normalize(image, mean, deviation, values);

    internal Tensor Upload(float[] values, int count, ImageShape shape)
    {
        using var scope = NewDisposeScope();
        var input = empty([count, shape.Height, shape.Width, shape.Channels], ScalarType.Float32);
        System.Runtime.InteropServices.MemoryMarshal.AsBytes(values.AsSpan(0, count * shape.Size)).CopyTo(input.bytes);
        return input.to(Device).permute(0, 3, 1, 2).MoveToOuterDisposeScope();
    }
}
