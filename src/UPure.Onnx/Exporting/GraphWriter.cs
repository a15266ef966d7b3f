using Google.Protobuf;
using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>A network that can be exported. TorchSharp cannot trace one, so it states its layers itself.</summary>
public interface IWritesGraph
{
    /// <summary>Adds the nodes from normalised images to the head's input, N × features, and returns that value's name.</summary>
    string Write(GraphWriter graph, string images);
}

/// <summary>Writes a network as ONNX. Its weights have the names of its state dict.</summary>
public sealed class GraphWriter
{
    public const string InputName = "images", OutputName = "logits";

    private const string BatchName = "batch";

    // The oldest version that has every opset which PyTorch writes, so that old runtimes load the file.
    private const int FormatVersion = 10;

    private readonly GraphProto graph = new() { Name = ExportNotes.Producer };
    private readonly Dictionary<nint, string> weightNames;
    private readonly HashSet<string> written = [];

    private GraphWriter(Network network, ImageShape shape) =>
        (weightNames, Shape) = (network.state_dict().ToDictionary(entry => entry.Value.Handle, entry => entry.Key), shape);

    /// <summary>The images' shape.</summary>
    public ImageShape Shape { get; }

    internal int Opset { get; set; } = 17;

    /// <summary>Writes a graph from any number of images, from 0 to 255, to their logits.</summary>
    /// <exception cref="InputException">The network is an outside plugin's, whose layers we cannot know.</exception>
    public static void Write(Network network, ImageShape shape, ExportNotes notes, Stream stream)
    {
        using var scope = NewDisposeScope();
        var writer = new GraphWriter(network, shape);
        string PerChannel(IReadOnlyList<float> values, string name) =>
            writer.Store(tensor(values.ToArray()).view(1, -1, 1, 1), name);

        string centred = writer.Add("Sub", [InputName, PerChannel(notes.Mean!, ExportNotes.MeanName)]);
        string images = writer.Add("Div", [centred, PerChannel(notes.Deviation!, ExportNotes.DeviationName)]);
        string features = network is IWritesGraph known ? known.Write(writer, images) : throw new InputException(
            $"The model {network.GetName()} is a plugin's own code, which cannot be written as ONNX. " +
            "Use a built-in model or model: onnx, or export its weights as NAME.pt.");
        string[] head = [features, writer.Weight(network.Head.weight), writer.Weight(network.Head.bias!)];
        writer.graph.Node.Add(Nodes.Of("Gemm", head, OutputName, ("transB", 1)));
        writer.graph.Input.Add(Batch(InputName, shape.Channels, shape.Height, shape.Width));
        writer.graph.Output.Add(Batch(OutputName, network.Head.weight.size(0)));
        new ModelProto
        {
            IrVersion = FormatVersion,
            ProducerName = ExportNotes.Producer,
            OpsetImport = { new OperatorSetIdProto { Version = writer.Opset } },
            Graph = writer.graph,
            MetadataProps = { notes.Metadata },
        }.WriteTo(stream);
    }

    /// <summary>Adds a node, and returns its output's name. An attribute is an int, a double, longs or a text.</summary>
    public string Add(string type, IEnumerable<string> inputs, params (string Name, object Value)[] attributes)
    {
        graph.Node.Add(Nodes.Of(type, inputs, $"{type}:{graph.Node.Count}", attributes));
        return graph.Node[^1].Output[0];
    }

    /// <summary>The name of one of the network's tensors.</summary>
    public string Weight(Tensor weight) => Store(weight, weightNames[weight.Handle]);

    public string Normalize(BatchNorm2d norm, string map) =>
        Add("BatchNormalization", [map, .. WeightsOf(norm)], ("epsilon", norm.eps), ("momentum", 1 - (norm.momentum ?? 0)));

    public string MaxPool(string map, int side, int stride, int padding = 0) =>
        Add("MaxPool", [map], ("kernel_shape", Each(2, side)), ("strides", Each(2, stride)), ("pads", Each(4, padding)));

    public string Convolve(string map, Tensor weight, Tensor? bias, int stride, long padding) => Add(
        "Conv", [map, Weight(weight), .. bias is null ? [] : new[] { Weight(bias) }], ("strides", Each(2, stride)),
            ("pads", Each(4, padding)));

    /// <summary>The global mean, N × channels.</summary>
    public string Pool(string map) => Add("Flatten", [Add("GlobalAveragePool", [map])]);

    internal string[] WeightsOf(BatchNorm2d norm) =>
        [Weight(norm.weight), Weight(norm.bias!), Weight(norm.running_mean!), Weight(norm.running_var!)];

    /// <summary>
    /// Adds an imported graph's nodes, which read weights by our names. Its other names are kept apart from ours.
    /// </summary>
    internal string Include(List<NodeProto> nodes, Graph body, string images)
    {
        var stored = new HashSet<string>();
        string Own(string name) =>
            name == body.Input.Name ? images : name.Length == 0 || written.Contains(name) ? name : $"/{name}";

        foreach (var node in nodes.SelectMany(node => node.AndNested()))
        {
            foreach (string name in node.Reads().Where(
                name => Own(name) != name && body.Constants.ContainsKey(name) && stored.Add(name)))
            {
                graph.Initializer.Add(new TensorProto(body.Constants[name]) { Name = Own(name) });
            }

            foreach (var inner in node.Bodies())
            {
                inner.ValueInfo.Clear();
                inner.Input.Concat(inner.Output).ToList().ForEach(value => value.Name = Own(value.Name));
                inner.Initializer.ToList().ForEach(tensor => tensor.Name = Own(tensor.Name));
            }

            node.Rename(Own);
            node.Output.Replace(node.Output.Select(Own));
        }

        graph.Node.AddRange(nodes);
        return Own(body.Output);
    }

    private static long[] Each(int count, long value) => [.. Enumerable.Repeat(value, count)];

    private static ValueInfoProto Batch(string name, params long[] sizes)
    {
        var shape = new TensorShapeProto { Dim = { new TensorShapeProto.Types.Dimension { DimParam = BatchName } } };
        shape.Dim.AddRange(sizes.Select(size => new TensorShapeProto.Types.Dimension { DimValue = size }));
        var type = new TypeProto.Types.Tensor { ElemType = (int)TensorProto.Types.DataType.Float, Shape = shape };
        return new() { Name = name, Type = new() { TensorType = type } };
    }

    private string Store(Tensor values, string name)
    {
        if (written.Add(name))
        {
            graph.Initializer.Add(values.ToProto(name));
        }

        return name;
    }
}
