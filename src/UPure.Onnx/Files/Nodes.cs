using Google.Protobuf;
using Google.Protobuf.Collections;
using static Onnx.AttributeProto.Types;

namespace UPure.Onnx;

/// <summary>Making and reading the nodes of a graph.</summary>
internal static class Nodes
{
    public static NodeProto Of(string type, IEnumerable<string> inputs, string output,
        params (string Name, object Value)[] attributes) =>
        new() { OpType = type, Input = { inputs }, Output = { output }, Attribute = { attributes.Select(AttributeOf) } };

    public static AttributeProto? Find(this NodeProto node, string attribute) =>
        node.Attribute.FirstOrDefault(each => each.Name == attribute);

    public static IEnumerable<GraphProto> Bodies(this NodeProto node) =>
        node.Attribute.Select(each => each.G).OfType<GraphProto>();

    /// <summary>The node, and those in its loops and branches.</summary>
    public static IEnumerable<NodeProto> AndNested(this NodeProto node) =>
        node.Bodies().SelectMany(body => body.Node).SelectMany(AndNested).Prepend(node);

    /// <summary>Its inputs, and whatever its loops and branches name.</summary>
    public static IEnumerable<string> Reads(this NodeProto node) => node.Input
        .Concat(node.Bodies().SelectMany(body => body.Node.SelectMany(Reads).Concat(body.Output.Select(value => value.Name))))
        .Where(name => name.Length > 0);

    /// <summary>Changes the names of its inputs.</summary>
    public static void Rename(this NodeProto node, Func<string, string> newName) =>
        node.Input.Replace(node.Input.Select(newName));

    public static void Replace(this RepeatedField<string> names, IEnumerable<string> others)
    {
        string[] kept = [.. others];
        names.Clear();
        names.AddRange(kept);
    }

    private static AttributeProto AttributeOf((string Name, object Value) attribute) => attribute.Value switch
    {
        int number => new() { Name = attribute.Name, Type = AttributeType.Int, I = number },
        double number => new() { Name = attribute.Name, Type = AttributeType.Float, F = (float)number },
        long[] numbers => new() { Name = attribute.Name, Type = AttributeType.Ints, Ints = { numbers } },
        var text => new() { Name = attribute.Name, Type = AttributeType.String, S = ByteString.CopyFromUtf8((string)text) },
    };
}
