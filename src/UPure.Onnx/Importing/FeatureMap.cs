using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>A value of a graph that defenses are offered as a feature map.</summary>
/// <param name="Value">Its name.</param>
/// <param name="ChannelsLast">Whether it is N×H×W×C or, for a transformer's tokens, N×T×C.</param>
internal sealed record FeatureMap(string Value, bool ChannelsLast = false)
{
    private const int Wanted = 4;

    private static readonly string[] Reshaping = ["Flatten", "Reshape", "Squeeze", "Identity"];

    /// <summary>As N×C×H×W.</summary>
    public Tensor In(Pass pass)
    {
        var values = pass[Value];
        return (values.Dimensions, ChannelsLast) switch
        {
            (4, false) => values,
            (4, true) => values.permute(0, 3, 1, 2),
            (3, true) => values.permute(0, 2, 1).unsqueeze(3),
            _ => values.reshape(values.size(0), values.size(1), -1, 1),
        };
    }

    /// <summary>
    /// The ends of the last stages, or else values spread over the depth; and then the map that the head pools.
    /// </summary>
    public static List<FeatureMap> Choose(Graph body, Pass trial)
    {
        var last = Pooled(body, trial);
        long Area(FeatureMap map) => map.In(trial).size(2) * map.In(trial).size(3);
        var cuts = Cuts(body, trial).TakeWhile(map => map.Value != last.Value).Where(map => Area(map) > 1).ToList();
        var stages = cuts.GroupBy(Area).Where(stage => stage.Key != Area(last)).Select(stage => stage.Last()).ToList();
        var spread = Enumerable.Range(1, Wanted - 1).Select(place => cuts.ElementAtOrDefault(place * cuts.Count / Wanted));
        bool hasStages = stages.Count + (Area(last) > 1 ? 1 : 0) >= Wanted - 1;
        return [.. hasStages ? stages.TakeLast(Wanted - 1) : spread.OfType<FeatureMap>().Distinct(), last];
    }

    /// <summary>The map whose mean is the head's input. Where there is none, that input is a map of one pixel.</summary>
    private static FeatureMap Pooled(Graph body, Pass trial)
    {
        var node = body.Producer(body.Output);
        while (node is not null && Reshaping.Contains(node.OpType))
        {
            node = body.Producer(node.Input[0]);
        }

        FeatureMap[] candidates = node is { OpType: "GlobalAveragePool" or "AveragePool" or "ReduceMean", Input: [var input, ..] }
            && trial[input].Dimensions is 3 or 4 ? [new(input), new(input, ChannelsLast: true)] : [];
        return candidates.FirstOrDefault(map => Trial.Agree(trial[body.Output], Network.Pool(map.In(trial)))) ?? new(body.Output);
    }

    /// <summary>The values that all of the images' content passes through, which lie between a network's blocks.</summary>
    private static IEnumerable<FeatureMap> Cuts(Graph body, Pass trial)
    {
        var lastReaders = new Dictionary<string, NodeProto>();
        foreach (var node in body.Nodes.Where(node => node.OpType is not ("Shape" or "Size" or "CastLike")))
        {
            node.Reads().ToList().ForEach(name => lastReaders[name] = node);
        }

        HashSet<string> live = [body.Input.Name];
        bool weighted = false;
        foreach (var node in body.Nodes.Where(node => node.OpType is not ("Shape" or "Size") && node.Reads().Any(live.Contains)))
        {
            if (node.OpType == "CastLike" && !live.Contains(node.Input[0]))
            {
                continue;
            }

            live.RemoveWhere(name => ReferenceEquals(lastReaders.GetValueOrDefault(name, node), node));
            live.UnionWith(node.Output.Where(lastReaders.ContainsKey));
            weighted |= node.OpType is "Conv" or "MatMul" or "Gemm";
            if (weighted && live.Count == 1 && !Reshaping.Contains(node.OpType) && node.OpType is not ("Transpose" or "Pad")
                && trial.Values[live.Single()] is Tensor { Dimensions: 3 or 4 } values
                && values.size(0) == trial[body.Input.Name].size(0))
            {
                yield return new(live.Single(), values.Dimensions == 3 || HasChannelsLast(body, node));
            }
        }
    }

    /// <summary>
    /// The nearest layer before a value tells its layout: convolutions put channels first, and linear layers last.
    /// </summary>
    private static bool HasChannelsLast(Graph body, NodeProto node)
    {
        bool turned = false;
        NodeProto? Before(NodeProto later) => later.Input.Select(body.Producer).OfType<NodeProto>().FirstOrDefault();
        for (var before = node; before is not null; before = Before(before))
        {
            turned ^= before.OpType == "Transpose" && before.Find("perm")?.Ints is [0, 2, 3, 1] or [0, 3, 1, 2];
            if (before.OpType is "Conv" or "MaxPool" or "AveragePool" or "MatMul" or "LayerNormalization")
            {
                return turned ^ before.OpType is "MatMul" or "LayerNormalization";
            }
        }

        return false;
    }
}
