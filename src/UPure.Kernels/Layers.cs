using TorchSharp;
using TorchSharp.Modules;
using UPure.Imaging;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Kernels;

/// <summary>
/// The layers that take a training's time. On a CPU, in float32 and for channels in sixteens, they run in our own kernels, which
/// agree with libtorch's to rounding. Anything else goes to libtorch.
/// </summary>
public static class Layers
{
    private const int ChannelBlock = 16;
    private const int MostFilters = 256 * 256;

    /// <summary>A convolution that keeps the size but for its stride; with <paramref name="pool"/>, then 2×2 max-pooling.</summary>
    public static Tensor Convolve(Tensor input, Tensor weight, Tensor? bias, int stride, bool pool, bool training)
    {
        var (outputs, inputs) = (weight.size(0), weight.size(1));
        bool takesInput = inputs % ChannelBlock == 0 || (inputs <= PatchKernel.MostChannels && !input.requires_grad);

        // A gradient outside training is for the pixels, and ours would compute the weights' as well.
        if ((!training && is_grad_enabled()) || stride != 1 || weight.size(2) != 3 || !takesInput || !Fits(input, outputs))
        {
            return Plain(input, weight, bias, stride, pool);
        }

        // Tiles would be mostly empty, or transforming the filters would cost more than it saves.
        if (Math.Min(input.size(2), input.size(3)) < 3 || inputs * outputs > MostFilters)
        {
            return Plain(input, weight, bias, stride, pool);
        }

        var output = Operation.Apply(Convolution(pool), input, weight);
        return bias is null ? output : output.add_(bias.view(1, -1, 1, 1));
    }

    /// <summary>Batch norm, then a ReLU with this slope below zero.</summary>
    public static Tensor NormalizeAndActivate(BatchNorm2d norm, Tensor input, double slope) =>
        norm is { training: true, momentum: not null } && Fits(input, input.size(1)) && input.numel() > input.size(1)
            ? Operation.Apply(Norm(norm, (float)slope), input, norm.weight!, norm.bias!)
            : slope == 0 ? norm.forward(input).relu_() : leaky_relu(norm.forward(input), slope, inplace: true);

    internal static Tensor Plain(Tensor input, Tensor weight, Tensor? bias, int stride, bool pool)
    {
        using var scope = NewDisposeScope();
        if (input.dtype != weight.dtype)
        {
            (weight, bias) = (weight.to(input.dtype), bias?.to(input.dtype));
        }

        var output = conv2d(input, weight, bias, [stride, stride], padding: [weight.size(2) / 2, weight.size(3) / 2]);
        return (pool ? max_pool2d(output, 2) : output).MoveToOuterDisposeScope();
    }

    private static Operation Convolution(bool pool) =>
        WideLanes.IsSupported ? new ConvolutionOperation<WideLanes>(pool) : new ConvolutionOperation<PortableLanes>(pool);

    private static Operation Norm(BatchNorm2d norm, float slope) =>
        WideLanes.IsSupported ? new NormOperation<WideLanes>(norm, slope) : new NormOperation<PortableLanes>(norm, slope);

    private static bool Fits(Tensor input, long outputs) =>
        input is { device_type: DeviceType.CPU, dtype: ScalarType.Float32, Dimensions: 4 }
        && outputs % ChannelBlock == 0 && ChannelBlock % Product.PanelWidth(ChannelBlock) == 0
        && input.numel() / input.size(1) * Math.Max(input.size(1), outputs) is > 0 and < int.MaxValue / sizeof(float);
}
