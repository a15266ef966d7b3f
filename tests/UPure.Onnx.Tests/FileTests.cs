using Google.Protobuf;
using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Onnx.Tests;

/// <summary>Files that are damaged, too large or hostile.</summary>
public sealed class FileTests : IDisposable
{
    private static readonly ImageShape Shape = new(3, 4, 4);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_operator_that_we_lack_is_named_unless_nothing_needs_it()
    {
        var model = Model(Nodes.Of("Det", ["x"], "unused"), Nodes.Of("DeformConv", ["x"], "a"), Nodes.Of("Relu", ["a"], "map"));
        model.Graph.Node[2].Domain = "com.example";

        Assert.Contains("lacks: DeformConv, com.example.Relu.", Refusal(model));
    }

    [Theory]
    [InlineData("../secret.bin", "outside its folder")]
    [InlineData("ROOT/secret.bin", "outside its folder")]
    [InlineData("link.bin", "outside its folder")]
    [InlineData("up/secret.bin", "outside its folder")]
    [InlineData("absent.bin", "must lie beside it")]
    [InlineData("short.bin", "cut short")]
    [InlineData("inner/own.bin", null)]
    public void External_data_stays_inside_the_folder(string location, string? cause)
    {
        folder.Write("secret.bin", new byte[24]);
        folder.Write("model/inner/own.bin", new byte[24]);
        folder.Write("model/short.bin", new byte[8]);
        File.CreateSymbolicLink(folder["model/link.bin"], folder["secret.bin"]);
        Directory.CreateSymbolicLink(folder["model/up"], "..");
        var model = Model(Nodes.Of("Relu", ["x"], "map"));
        var weight = model.Graph.Initializer[0];
        weight.RawData = ByteString.Empty;
        weight.ExternalData.Add(new StringStringEntryProto { Key = "location", Value = location.Replace("ROOT", folder.Root) });
        weight.ExternalData.Add(new StringStringEntryProto { Key = "length", Value = "24" });

        if (cause is null)
        {
            Assert.Equal([folder["model/inner/own.bin"]], Open(model.ToByteArray()).DataFiles);
        }
        else
        {
            Assert.Contains(cause, Refusal(model));
        }
    }

    [Fact]
    public void A_huge_tensor_is_refused_before_it_is_made()
    {
        var model = Model(Nodes.Of("Tile", ["x", "times"], "map"));
        model.Graph.Initializer.Add(TensorProtos.Integers("times", 1, 1, 100_000, 100_000));

        Assert.Contains("exceeds the limit", Refusal(model));
    }

    [Fact]
    public void An_endless_loop_is_refused()
    {
        static ValueInfoProto Value(string name) => new() { Name = name };
        var body = new GraphProto { Input = { Value("round"), Value("on"), Value("y") }, Output = { Value("on"), Value("y") } };
        var loop = Nodes.Of("Loop", ["", "", "x"], "map");
        loop.Attribute.Add(new AttributeProto { Name = "body", G = body });

        Assert.Contains("limit of 10,000 rounds", Refusal(Model(loop)));
    }

    [Fact]
    public void A_changed_byte_gives_a_network_or_an_error_of_ours()
    {
        var model = Model(
            Nodes.Of("Conv", ["x", "kernel"], "a", ("pads", new long[] { 1, 1, 1, 1 }), ("group", 1)),
            Nodes.Of("MaxPool", ["a"], "b", ("kernel_shape", new long[] { 2, 2 }), ("strides", new long[] { 2, 2 })),
            Nodes.Of("Reshape", ["b", "shape"], "c"),
            Nodes.Of("MatMul", ["c", "c"], "map"));
        using var scope = NewDisposeScope();
        model.Graph.Initializer.AddRange([ones(3, 3, 3, 3).ToProto("kernel"), TensorProtos.Integers("shape", -1, 3, 2, 2)]);
        var random = new RandomStream(0);
        int refused = Enumerable.Range(0, 600).Count(_ =>
        {
            byte[] bytes = model.ToByteArray();
            bytes[random.Next(bytes.Length)] = (byte)(random.Next(2) == 0 ? random.Next(256) : random.Next(5));
            var fault = Record.Exception(() => Open(bytes).Create(Shape, 2).Dispose());
            Assert.True(fault is null or InputException, $"{fault}");
            return fault is not null;
        });

        Assert.InRange(refused, 120, 480);
    }

    /// <summary>The nodes lead from <c>x</c> to <c>map</c>, which is pooled and classified.</summary>
    private static ModelProto Model(params NodeProto[] nodes)
    {
        using var weight = ones(3, 2);
        return new()
        {
            OpsetImport = { new OperatorSetIdProto { Version = 17 } },
            Graph = new()
            {
                Input = { new ValueInfoProto { Name = "x" } },
                Output = { new ValueInfoProto { Name = "logits" } },
                Initializer = { weight.ToProto("weight") },
                Node =
                {
                    nodes,
                    Nodes.Of("GlobalAveragePool", ["map"], "pooled"),
                    Nodes.Of("Flatten", ["pooled"], "features"),
                    Nodes.Of("Gemm", ["features", "weight"], "logits"),
                },
            },
        };
    }

    private OnnxFile Open(byte[] bytes) => OnnxFile.Open(folder.Write($"model/{Guid.NewGuid():N}.onnx", bytes));

    private string Refusal(ModelProto model) =>
        Assert.Throws<InputException>(() => Open(model.ToByteArray()).Create(Shape, 2)).Message;
}
