using TorchSharp.Modules;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>A graph as a network: its weights are parameters, and its batch norms are layers that keep statistics.</summary>
internal sealed class GraphNetwork : Network, IWritesGraph
{
    private const double UsualMomentum = 0.9;

    // Windowed attention hides pairs of tokens by adding this or less.
    private const float MaskedScore = -100;

    // What these read is a setting, or is read for its shape alone.
    private static readonly string[] WithoutWeights =
        ["Resize", "Upsample", "Pow", "Div", "Where", "BatchNormalization", "Shape", "Size"];

    private readonly Classifier classifier;
    private readonly List<NodeProto> nodes;
    private readonly List<Step> steps;
    private readonly ConstantTensors constants;

    // By the names of their values. Modules are in lists, since TorchSharp would register a field under its own name.
    private readonly Dictionary<string, Func<Tensor>> weights = [];
    private readonly Dictionary<string, BatchNorm2d> norms = [];
    private readonly List<Linear> head = [];

    public GraphNetwork(Classifier classifier, int classes)
        : base("onnx")
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        var (body, tree) = (classifier.Body, new ModuleTree(this));
        (this.classifier, constants, nodes) = (classifier, new(body.Constants), [.. body.Nodes.Select(node => node.Clone())]);
        head.Add(tree.Add(classifier.Head.Name ?? "head", nn.Linear(classifier.Head.Weight.Dims[1], classes)));
        if (classes == classifier.Classes)
        {
            Head.weight.copy_(classifier.Head.Weight.ToTensor());
            Head.bias!.copy_(classifier.Head.Bias.ToTensor());
        }

        // What comes before the first layer scales the images, and is not trained.
        HashSet<string> pixels = [body.Input.Name], ofImages = body.ValuesOfImages();
        foreach (var node in nodes)
        {
            if (node.OpType is not ("Conv" or "MatMul" or "Gemm" or "BatchNormalization" or "LayerNormalization" or "Shape")
                && node.Input.Any(pixels.Contains))
            {
                pixels.UnionWith(node.Output);
            }
            else if (node is { OpType: "BatchNormalization", Input.Count: 5 } && ofImages.Contains(node.Input[0])
                && node.Input.Skip(1).All(body.Constants.ContainsKey))
            {
                norms[node.Output[0]] = tree.Add(LayerOf(node.Input[1]), NormOf(node));
            }
            else if (!WithoutWeights.Contains(node.OpType))
            {
                TakeWeights(node, tree);
            }
        }

        steps = Step.Plan(nodes, classifier.Maps.Select(map => map.Value).ToHashSet(), norms);
    }

    public override Linear Head => head[0];

    public override IReadOnlyList<Tensor> FeatureMaps(Tensor images)
    {
        using var scope = NewDisposeScope();
        var pass = new Pass(constants) { Opset = classifier.Body.Opset, Training = training };
        pass.Values[classifier.Body.Input.Name] = images;
        foreach (var (name, weight) in weights)
        {
            pass.Values[name] = weight();
        }

        foreach (var step in steps.TakeWhile(_ => !pass.Values.ContainsKey(classifier.Maps[^1].Value)))
        {
            pass.Run(step);
        }

        return [.. classifier.Maps.Select(map => map.In(pass).alias().MoveToOuterDisposeScope())];
    }

    public string Write(GraphWriter graph, string images)
    {
        var body = classifier.Body;
        graph.Opset = body.Opset;
        var names = weights.ToDictionary(weight => weight.Key, weight => graph.Weight(weight.Value()));
        var written = nodes.ConvertAll(node => node.Clone());
        foreach (var node in written)
        {
            node.Input.Replace(norms.TryGetValue(node.Output[0], out var norm)
                ? [node.Input[0], .. graph.WeightsOf(norm)]
                : node.Input.Select(name => names.GetValueOrDefault(name, name)));
        }

        return graph.Add("Flatten", [graph.Include(written, body, images)]);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            constants.Dispose();
        }

        base.Dispose(disposing);
    }

    private static string LayerOf(string weight) => weight.LastIndexOf('.') is > 0 and var dot ? weight[..dot] : weight;

    private BatchNorm2d NormOf(NodeProto node)
    {
        Tensor[] stored = [.. node.Input.Skip(1).Select(name => classifier.Body.Constants[name].ToTensor())];
        var norm = nn.BatchNorm2d(
            stored[0].numel(), node.Find("epsilon")?.F ?? Norms.Epsilon, 1 - (node.Find("momentum")?.F ?? UsualMomentum));
        Tensor[] own = [norm.weight, norm.bias!, norm.running_mean!, norm.running_var!];
        foreach (var (target, source) in own.Zip(stored))
        {
            target.copy_(source);
        }

        return norm;
    }

    /// <summary>Each use of a tensor is a weight of its own, since exporters merge those that happen to be equal.</summary>
    private void TakeWeights(NodeProto node, ModuleTree tree)
    {
        var body = classifier.Body;
        foreach (var (place, name) in node.Input.Take(node.OpType == "CastLike" ? 1 : int.MaxValue).Index().ToList())
        {
            bool isLayers = node.OpType is "Conv" or "Gemm" or "MatMul" or "LayerNormalization" or "PRelu";
            if (body.Constants.TryGetValue(name, out var stored) && TensorProtos.IsFloating(stored.DataType)
                && (isLayers || (body.Initializers.Contains(name) && Limits.CountOf(stored.Dims) > 1))
                && stored.ToTensor() is var values && (isLayers || values.min().item<float>() > MaskedScore))
            {
                node.Input[place] = $"\0{weights.Count}";
                weights[node.Input[place]] = tree.Add(name, values);
            }
        }
    }
}
