using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>Tries a graph on noise, within the limits, to learn what its file does not say.</summary>
internal sealed class Trial(Graph graph, ImageShape shape) : IDisposable
{
    private readonly ConstantTensors constants = new(graph.Constants);

    /// <summary>The same first images for any count. Torch's generator is left alone, since new weights come from it.</summary>
    public Tensor Images(int count)
    {
        var random = new RandomStream(0);
        float[] values = new float[checked(count * shape.Size)];
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = (float)random.NextGaussian();
        }

        return tensor(values, [count, shape.Height, shape.Width, shape.Channels]).permute(0, 3, 1, 2);
    }

    public Pass Start(Tensor images)
    {
        var pass = new Pass(constants) { Opset = graph.Opset, MostValues = Limits.TrialValues };
        pass.Values[graph.Input.Name] = images;
        return pass;
    }

    /// <summary>A pass that keeps every value.</summary>
    public Pass Run(Tensor images)
    {
        var pass = Start(images);
        graph.Nodes.ForEach(node => pass.Run(new Step(node)));
        return pass;
    }

    public static bool Equal(Tensor first, Tensor second) =>
        first.shape.SequenceEqual(second.shape) && first.eq(second).all().item<bool>();

    /// <summary>Equal but for rounding, which depends on the size of a batch.</summary>
    public static bool Agree(Tensor first, Tensor second)
    {
        const double Tolerance = 1e-3;
        if (!first.shape.SequenceEqual(second.shape) || first.numel() == 0)
        {
            return false;
        }

        using var scope = NewDisposeScope();
        var (one, other) = (first.to(ScalarType.Float32).nan_to_num(0, 0, 0), second.to(ScalarType.Float32).nan_to_num(0, 0, 0));
        return (one - other).abs().max().item<float>() <= Tolerance * one.abs().max().item<float>();
    }

    public void Dispose() => constants.Dispose();
}
