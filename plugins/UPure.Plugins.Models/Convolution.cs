using TorchSharp.Modules;
using UPure.Kernels;
using UPure.Onnx;
using static TorchSharp.torch;

namespace UPure.Plugins.Models;

/// <summary>A square convolution that keeps the size. It works in its input's precision; its weights stay in float32.</summary>
internal sealed class Convolution : nn.Module<Tensor, Tensor>
{
    private readonly Parameter weight;
    private readonly Parameter? bias;
    private readonly int stride;

    public Convolution(Tensor weight, Tensor? bias = null, int stride = 1)
        : base(nameof(Convolution))
    {
        this.stride = stride;
        this.weight = (Parameter)nn.Parameter(weight).DetachFromDisposeScope();
        this.bias = (Parameter?)(bias is null ? null : nn.Parameter(bias).DetachFromDisposeScope());
        RegisterComponents();
    }

    /// <summary>He's normal initialisation, by fan-out.</summary>
    public static Tensor HeNormal(int inputs, int outputs, int side) =>
        randn(outputs, inputs, side, side) * Math.Sqrt(2.0 / (outputs * side * side));

    /// <summary>PyTorch's default initialisation: uniform within ±1/√fan-in.</summary>
    public static Tensor Uniform(int fanIn, params long[] shape) => (rand(shape) * 2 - 1) / Math.Sqrt(fanIn);

    public override Tensor forward(Tensor input) => Layers.Convolve(input, weight, bias, stride, pool: false, training);

    /// <summary>The convolution, then 2×2 max-pooling.</summary>
    public Tensor Pooled(Tensor input) => Layers.Convolve(input, weight, bias, stride, pool: true, training);

    public string Write(GraphWriter graph, string input) =>
        graph.Convolve(input, weight, bias, stride, padding: weight.size(2) / 2);
}
