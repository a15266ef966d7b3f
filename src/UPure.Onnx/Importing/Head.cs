using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>A graph's last linear layer.</summary>
/// <param name="Name">Its name in the network that the file came from, if the file tells.</param>
/// <param name="Weight">Classes × features.</param>
/// <param name="Bias">One for each class.</param>
internal sealed record Head(string? Name, TensorProto Weight, TensorProto Bias)
{
    private const string WeightSuffix = ".weight";
    private const int MostClasses = 1 << 14;

    /// <summary>
    /// Makes the graph end before its head. One that ends otherwise, as in a convolution's mean, gets a head that changes
    /// nothing.
    /// </summary>
    public static Head CutOff(Graph graph, Pass trial)
    {
        var logits = trial[graph.Output];
        var (head, features) = Find(graph, trial) ?? (Identity(logits.size(1)), graph.Output);
        graph.Output = features;
        graph.Prune();
        return head;
    }

    private static (Head Head, string Features)? Find(Graph graph, Pass trial)
    {
        bool IsStored(string name) => graph.Constants.ContainsKey(name);
        var last = graph.Producer(graph.Output);
        string? added = last?.OpType == "Add" ? last.Input.FirstOrDefault(IsStored) : null;
        var product = added is null ? last : graph.Producer(last!.Input[1 - last.Input.IndexOf(added)]);
        if (product is not { OpType: "Gemm" or "MatMul", Input: [var features, var matrix, ..] } || !IsStored(matrix)
            || trial[features].Dimensions != 2 || trial[matrix].Dimensions != 2 || product.Find("transA")?.I == 1)
        {
            return null;
        }

        var weight = (product.Find("transB")?.I == 1 ? trial[matrix] : trial[matrix].t()) * (product.Find("alpha")?.F ?? 1);
        var bias = zeros(weight.size(0));
        foreach (var (name, factor) in new[] { (added, 1), (product.Input.ElementAtOrDefault(2), product.Find("beta")?.F ?? 1) })
        {
            if (name is { Length: > 0 })
            {
                if (!IsStored(name) || trial[name].numel() != weight.size(0))
                {
                    return null;
                }

                bias += trial[name].reshape(-1) * factor;
            }
        }

        string? layer = matrix.EndsWith(WeightSuffix, StringComparison.Ordinal) ? matrix[..^WeightSuffix.Length] : null;
        return (new(layer, weight.ToProto(""), bias.ToProto("")), features);
    }

    private static Head Identity(long classes) => classes <= MostClasses
        ? new(null, eye(classes).ToProto(""), zeros(classes).ToProto(""))
        : throw new InvalidDataException($"it gives {classes} values an image, and ends in no linear layer");
}
