using TorchSharp.Modules;
using static TorchSharp.torch;

namespace UPure.Plugins.Models;

/// <summary>A square convolution that keeps the size. It works in its input's precision; its weights stay in float32.</summary>
internal sealed class Convolution : nn.Module<Tensor, Tensor>
{
    private readonly Parameter weight;
    private readonly Parameter? bias;
    private readonly long[] strides;
    private readonly long[] padding;

    public Convolution(Tensor weight, Tensor? bias = null, int stride = 1)
        : base(nameof(Convolution))
    {
        strides = [stride, stride];
        padding = [weight.size(2) / 2, weight.size(3) / 2];
        this.weight = (Parameter)nn.Parameter(weight).DetachFromDisposeScope();
        this.bias = (Parameter?)(bias is null ? null : nn.Parameter(bias).DetachFromDisposeScope());
        RegisterComponents();
    }

    /// <summary>He's normal initialisation, by fan-out.</summary>
    public static Tensor HeNormal(int inputs, int outputs, int side) =>
        randn(outputs, inputs, side, side) * Math.Sqrt(2.0 / (outputs * side * side));

    /// <summary>PyTorch's default initialisation: uniform within ±1/√fan-in.</summary>
    public static Tensor Uniform(int fanIn, params long[] shape) => (rand(shape) * 2 - 1) / Math.Sqrt(fanIn);

    public override Tensor forward(Tensor input) => input.dtype == weight.dtype
        ? nn.functional.conv2d(input, weight, bias, strides, padding)
        : nn.functional.conv2d(input, weight.to(input.dtype), bias?.to(input.dtype), strides, padding);
}
