using UPure.Kernels;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Onnx;

/// <summary>The operators that normalise.</summary>
internal static class Norms
{
    public const double Epsilon = 1e-5;

    public static Tensor Batch(Call call)
    {
        bool isMap = call[0].Dimensions == 4;
        var map = isMap ? call[0] : call[0].reshape(call[0].size(0), call[0].size(1), -1, 1);
        var normalized = call.Step switch
        {
            { Norm: { } norm, Slope: { } slope } => Layers.NormalizeAndActivate(norm, map, slope),
            { Norm: { } norm } => norm.forward(map),
            _ => ByInputs(call, map),
        };
        return isMap ? normalized : normalized.reshape(call[0].shape);
    }

    public static Tensor Layer(Call call)
    {
        long[] shape = call[0].shape[call.Axis(-1)..];
        return layer_norm(
            call[0], shape, call.Weight(1)!.expand(shape), call.Weight(2)?.expand(shape), call.Number("epsilon", Epsilon));
    }

    public static Tensor RootMeanSquare(Call call)
    {
        var power = call[0].square().mean(Arithmetic.AxesFrom(call.Axis(-1), call[0]), keepdim: true);
        return call[0] * (power + call.Number("epsilon", Epsilon)).rsqrt() * call.Weight(1)!;
    }

    /// <summary>Before opset 21, the weights are one for each group and not for each channel.</summary>
    public static Tensor Group(Call call, long groups)
    {
        Tensor PerChannel(Tensor weight) => weight.view(-1, 1).expand(-1, call[0].size(1) / weight.numel()).reshape(-1);
        return groups > 0
            ? group_norm(call[0].contiguous(), groups, PerChannel(call.Weight(1)!), PerChannel(call.Weight(2)!),
                call.Number("epsilon", Epsilon))
            : throw new InvalidDataException("it has no groups");
    }

    public static Tensor LocalResponse(Call call)
    {
        long size = Math.Clamp(call.Integer("size", 1), 1, 2 * call[0].size(1));
        var squares = pad(call[0].square(), [0, 0, 0, 0, (size - 1) / 2, size / 2]);
        var power = squares.unfold(1, size, 1).mean([-1]);
        return call[0] / (power * call.Number("alpha", 1e-4) + call.Number("bias", 1.0)).pow(call.Number("beta", 0.75));
    }

    /// <summary>Networks that standardise their filters give statistics that have gradients, which torch's own refuses.</summary>
    private static Tensor ByInputs(Call call, Tensor map)
    {
        Tensor PerChannel(int input) => call[input].reshape(1, map.size(1), 1, 1);
        bool ofBatch = call.Flag("training_mode");
        var centred = map - (ofBatch ? map.mean([0, 2, 3], keepdim: true) : PerChannel(3));
        var variance = ofBatch ? centred.square().mean([0, 2, 3], keepdim: true) : PerChannel(4);
        return centred * (variance + call.Number("epsilon", Epsilon)).rsqrt() * PerChannel(1) + PerChannel(2);
    }
}
