using static TorchSharp.torch;

namespace UPure.Kernels;

/// <summary>
/// A 3×3 convolution of some whole images, each H×W×C. Several threads share one, each with its own scratch and sums.
/// </summary>
internal unsafe interface IConvolutionKernel
{
    int ScratchValues { get; }

    /// <summary>The size of the sums from which the weights' gradient is made.</summary>
    int SumValues { get; }

    void Forward(float* input, float* output, int images, float* scratch);

    /// <summary>Adds to <paramref name="sums"/>, and writes <paramref name="inputGradient"/> unless that is null.</summary>
    void Backward(float* input, float* outputGradient, float* inputGradient, float* sums, int images, float* scratch);

    /// <summary>In torch's order: output channel, input channel, row, column.</summary>
    void WeightGradient(float* sums, float* gradient);
}

internal sealed record ConvolutionSize(int Images, int Height, int Width, int Inputs, int Outputs, bool Pools)
{
    public ConvolutionSize(Tensor map, Tensor weight, bool pools)
        : this((int)map.size(0), (int)map.size(1), (int)map.size(2), (int)map.size(3), (int)weight.size(0), pools)
    {
    }

    public int OutputHeight => Pools ? Height / 2 : Height;

    public int OutputWidth => Pools ? Width / 2 : Width;

    public long InputValues => (long)Height * Width * Inputs;

    public long OutputValues => (long)OutputHeight * OutputWidth * Outputs;
}
