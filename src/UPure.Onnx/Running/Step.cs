using TorchSharp.Modules;

namespace UPure.Onnx;

/// <summary>A node, with what is known of it before a pass.</summary>
internal sealed record Step(NodeProto Node)
{
    // These give a tensor of their own, and their gradients do not need it.
    private static readonly string[] Overwritable = ["Conv", "Gemm", "Add", "BatchNormalization"];

    public Func<Call, object> Operator { get; init; } = Operators.All[Node.OpType];

    /// <summary>The values that no later node reads.</summary>
    public string[] Ends { get; init; } = [];

    /// <summary>Whether its first input may be overwritten.</summary>
    public bool InPlace { get; init; }

    /// <summary>The layer that holds a batch norm's weights and statistics, in a network that trains.</summary>
    public BatchNorm2d? Norm { get; init; }

    /// <summary>Set if the ReLU after a batch norm is done with it: its slope below zero.</summary>
    public double? Slope { get; init; }

    /// <param name="nodes">In the order they run in.</param>
    /// <param name="kept">The values that are wanted after a pass.</param>
    /// <param name="norms">The layers of batch norms, by their nodes' outputs.</param>
    public static List<Step> Plan(
        List<NodeProto> nodes, IReadOnlySet<string> kept, IReadOnlyDictionary<string, BatchNorm2d> norms)
    {
        var readers = nodes.Index().SelectMany(node => node.Item.Reads().Select(name => (Name: name, node.Index)))
            .ToLookup(read => read.Name, read => read.Index);
        var makers = new Dictionary<string, int>();
        var steps = new List<Step>();
        foreach (var (index, node) in nodes.Index())
        {
            int? maker = node.Input is [var first, ..] && readers[first].Count() == 1 && !kept.Contains(first)
                && makers.TryGetValue(first, out int known) ? known : null;
            var step = new Step(node)
            {
                Ends = [.. node.Reads().Distinct().Where(
                    name => makers.ContainsKey(name) && !kept.Contains(name) && readers[name].Last() == index)],
                InPlace = maker is { } owner && Overwritable.Contains(nodes[owner].OpType),
                Norm = norms.GetValueOrDefault(node.Output[0]),
            };
            if (node.OpType is "Relu" or "LeakyRelu" && maker is { } norm && steps[norm].Norm is not null)
            {
                steps[norm] =
                    steps[norm] with { Slope = node.OpType == "Relu" ? 0 : node.Find("alpha")?.F ?? Operators.LeakySlope };
                step = step with { Operator = Operators.All["Identity"] };
            }

            steps.Add(step);
            node.Output.ToList().ForEach(name => makers[name] = index);
        }

        return steps;
    }
}
