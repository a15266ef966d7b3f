using static Onnx.TensorProto.Types;

namespace UPure.Onnx;

/// <summary>The nodes from one input to one output, in the order they run in, and the stored tensors that they read.</summary>
internal sealed class Graph(List<NodeProto> nodes, Dictionary<string, TensorProto> constants, int opset)
{
    private HashSet<string>? names;

    public List<NodeProto> Nodes => nodes;

    public Dictionary<string, TensorProto> Constants => constants;

    public int Opset => opset;

    public required GraphInput Input { get; set; }

    public required string Output { get; set; }

    /// <summary>The length of the file's output, if it is declared.</summary>
    public int? Classes { get; init; }

    /// <summary>The constants that the file keeps as weights, and not as the attributes of nodes.</summary>
    public required HashSet<string> Initializers { get; init; }

    public static Graph Of(GraphProto stored, int opset)
    {
        CheckSize(stored);
        var constants = stored.Initializer.ToDictionary(tensor => tensor.Name);
        var inputs = stored.Input.Where(input => !constants.ContainsKey(input.Name)).ToList();

        // Research code often returns its feature maps beside the logits, and its features after them or before.
        var output = stored.Output.Where(value => GraphInput.SizesOf(value).Length == 2)
            .MinBy(value => GraphInput.SizesOf(value)[1] ?? int.MaxValue) ?? stored.Output.First();
        var graph = new Graph([.. stored.Node], constants, opset)
        {
            Input = inputs is [var only]
                ? GraphInput.Of(only)
                : throw new InvalidDataException($"it has {inputs.Count} inputs, where a classifier has its images alone"),
            Output = output.Name,
            Classes = GraphInput.SizesOf(output).ElementAtOrDefault(1),
            Initializers = [.. constants.Keys],
        };
        graph.Nodes.RemoveAll(graph.TakeAsConstant);
        graph.Prune();
        return graph;
    }

    /// <summary>A copy to edit, with float32 in place of any other floating-point type. It needs libtorch.</summary>
    public Graph InSinglePrecision()
    {
        var copy = new Graph([.. nodes.Select(node => node.Clone())],
            constants.ToDictionary(entry => entry.Key, entry => entry.Value.Clone()), opset)
        {
            Input = Input,
            Output = Output,
            Initializers = [.. Initializers],
        };
        foreach (var stored in copy.Tensors().Where(
            tensor => TensorProtos.IsFloating(tensor.DataType) && tensor.DataType != (int)DataType.Float))
        {
            using var values = stored.ToTensor();
            (stored.RawData, stored.DataType) = (values.ToProto("").RawData, (int)DataType.Float);
            stored.Int32Data.Clear();
            stored.DoubleData.Clear();
        }

        foreach (var type in copy.AllNodes().Select(node => node.OpType == "Cast" ? node.Find("to") : null)
            .OfType<AttributeProto>())
        {
            type.I = TensorProtos.IsFloating(type.I) ? (int)DataType.Float : type.I;
        }

        return copy;
    }

    public IEnumerable<NodeProto> AllNodes() => nodes.SelectMany(node => node.AndNested());

    public IEnumerable<TensorProto> Tensors() => constants.Values
        .Concat(AllNodes().SelectMany(node => node.Bodies()).SelectMany(body => body.Initializer))
        .Concat(AllNodes().SelectMany(node => node.Attribute).Select(attribute => attribute.T).OfType<TensorProto>())
        .Distinct<TensorProto>(ReferenceEqualityComparer.Instance);

    public List<string> UnknownOperators() =>
    [
        .. AllNodes().Select(node => node.Domain is "" or "ai.onnx" ? node.OpType : $"{node.Domain}.{node.OpType}")
            .Where(type => !Operators.All.ContainsKey(type)).Distinct().Order(StringComparer.Ordinal),
    ];

    public NodeProto? Producer(string value) => nodes.FindLast(node => node.Output.Contains(value));

    /// <summary>The values that depend on the input, and not on weights alone.</summary>
    public HashSet<string> ValuesOfImages()
    {
        HashSet<string> values = [Input.Name];
        nodes.ForEach(node => values.UnionWith(node.Reads().Any(values.Contains) ? node.Output : []));
        return values;
    }

    /// <summary>A name that no value has yet.</summary>
    public string NewName(string wanted)
    {
        names ??= [Input.Name, .. constants.Keys, .. AllNodes().SelectMany(node => node.Output)];
        string name = wanted;
        for (int number = names.Count; !names.Add(name); number++)
        {
            name = $"{wanted}_{number}";
        }

        return name;
    }

    public string AddIntegers(params long[] values)
    {
        string name = NewName("integers");
        constants[name] = TensorProtos.Integers(name, values);
        return name;
    }

    /// <summary>Drops what the output does not depend on.</summary>
    public void Prune()
    {
        HashSet<string> needed = [Output];
        foreach (var node in Enumerable.Reverse(nodes).Where(node => node.Output.Any(needed.Contains)))
        {
            needed.UnionWith(node.Reads());
        }

        nodes.RemoveAll(node => !node.Output.Any(needed.Contains));
        constants.Keys.Except(needed).ToList().ForEach(name => constants.Remove(name));
    }

    private static void CheckSize(GraphProto graph)
    {
        long count = 0;
        List<GraphProto> level = [graph];
        for (int depth = 0; level.Count > 0; depth++)
        {
            count += level.Sum(each => each.Node.Count + each.Initializer.Count);
            level = depth <= Limits.Nesting && count <= Limits.Nodes
                ? [.. level.SelectMany(each => each.Node).SelectMany(node => node.Bodies())]
                : throw new InvalidDataException(
                    $"it exceeds the limits of {Limits.Nodes:N0} nodes and tensors, " +
                    $"and of {Limits.Nesting} loops within each other");
        }
    }

    /// <summary>Exporters store equal weights once, and give them their other names through Identity.</summary>
    private bool TakeAsConstant(NodeProto node)
    {
        switch (node)
        {
            case { OpType: "Constant", Output: [var name] } when node.Find("value")?.T is { } value:
                constants[name] = value;
                return true;
            case { OpType: "Identity", Input: [var source], Output: [var name] } when Initializers.Contains(source):
                constants[name] = constants[source];
                Initializers.Add(name);
                return true;
            default:
                return false;
        }
    }
}
