using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>Between images, a network's input, and pixels: float tensors of N×C×H×W on the 0–255 scale.</summary>
public static class PixelTensors
{
    /// <summary>The images as pixels, on the encoder's device.</summary>
    public static Tensor Pixels(this InputEncoder encoder, IReadOnlyImageSet images)
    {
        using var scope = NewDisposeScope();
        var (channels, height, width) = images.Shape;
        var bytes = empty([images.Count, channels, height, width], ScalarType.Byte);
        for (int index = 0; index < images.Count; index++)
        {
            images[index].CopyTo(bytes.bytes[(index * images.Shape.Size)..]);
        }

        return bytes.to(encoder.Device, non_blocking: true).to(ScalarType.Float32).MoveToOuterDisposeScope();
    }

    /// <summary>Pixels as a network's input. Gradients flow through it.</summary>
    public static Tensor Normalize(this InputEncoder encoder, Tensor pixels)
    {
        using var scope = NewDisposeScope();
        var input = (pixels - PerChannel(encoder.Mean, pixels)) / PerChannel(encoder.Deviation, pixels);
        return input.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2).MoveToOuterDisposeScope();
    }

    /// <summary>A network's input as pixels. Gradients flow through it.</summary>
    public static Tensor Denormalize(this InputEncoder encoder, Tensor input)
    {
        using var scope = NewDisposeScope();
        return (input * PerChannel(encoder.Deviation, input) + PerChannel(encoder.Mean, input)).MoveToOuterDisposeScope();
    }

    /// <summary>Pixels as images, rounded and clipped.</summary>
    public static ImageSet ToImages(this Tensor pixels)
    {
        using var scope = NewDisposeScope();
        var images = pixels.shape is [var count, var channels, var height, var width]
            ? new ImageSet(new((int)channels, (int)height, (int)width), (int)count)
            : throw new ArgumentException($"Pixels are N×C×H×W, not [{string.Join(", ", pixels.shape)}].", nameof(pixels));
        var bytes = pixels.detach().round().clamp(0, 255).to(ScalarType.Byte).cpu().contiguous();
        for (int index = 0; index < images.Count; index++)
        {
            bytes.bytes.Slice(index * images.Shape.Size, images.Shape.Size).CopyTo(images[index]);
        }

        return images;
    }

    private static Tensor PerChannel(IReadOnlyList<float> values, Tensor like) =>
        tensor(values.ToArray()).view(1, -1, 1, 1).to(like.dtype, like.device, non_blocking: true);
}
