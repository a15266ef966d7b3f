using static TorchSharp.torch;

namespace UPure.Onnx.Tests;

/// <summary>Holds our operators to the examples that ONNX ships for its backends.</summary>
public sealed class OperatorTests(ITestOutputHelper log)
{
    // What no classifier has, and what differs by design: we widen halves, and only a training draws dropout or keeps statistics.
    private static readonly string[] Foreign = ["FLOAT16", "training", "dropout_default_mask", "empty_set", "select_last_index"];

    [Fact]
    public void Each_example_gives_its_result_or_says_what_we_lack()
    {
        string folder = Tool.Run(Python.WithOnnx, ".", ["-c", "import onnx; print(onnx.__path__[0])"]).Expect().Output.Trim();
        var outcomes = Directory.GetDirectories(Path.Combine(folder, "backend/test/data/node")).Order()
            .Where(example => !Foreign.Any(Path.GetFileName(example).Contains))
            .Select(example => (Name: Path.GetFileName(example), Outcome: Try(example)))
            .Where(example => example.Outcome is not null).ToList();
        var lacking = outcomes.FindAll(example => example.Outcome!.Contains("upure lacks"));
        lacking.ForEach(example => log.WriteLine($"{example}"));

        var wrong = outcomes.Except(lacking).Where(example => example.Outcome != "right").ToList();
        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
        Assert.InRange(outcomes.Count - lacking.Count, 600, int.MaxValue);
    }

    /// <summary>Null for an example of operators or types that we do not claim.</summary>
    private static string? Try(string example)
    {
        using var scope = NewDisposeScope();
        var model = ModelProto.Parser.ParseFrom(File.ReadAllBytes(Path.Combine(example, "model.onnx")));
        var graph = model.Graph;
        if (graph.Node.SelectMany(node => node.AndNested()).Any(
            node => node.Domain != "" || !Operators.All.ContainsKey(node.OpType))
            || graph.Input.Concat(graph.Output).Any(value => value.Type.TensorType?.ElemType is not (1 or 6 or 7 or 9)))
        {
            return null;
        }

        Tensor Read(string name) =>
            TensorProto.Parser.ParseFrom(File.ReadAllBytes($"{example}/test_data_set_0/{name}.pb")).ToTensor();
        using var constants = new ConstantTensors(graph.Initializer.ToDictionary(tensor => tensor.Name));
        var pass = new Pass(constants) { Opset = (int)model.OpsetImport[0].Version, MostValues = Limits.TrialValues };
        graph.Input.Index().ToList().ForEach(input => pass.Values[input.Item.Name] = Read($"input_{input.Index}"));
        try
        {
            graph.Node.ToList().ForEach(node => pass.Run(new Step(node)));
        }
        catch (InvalidDataException fault)
        {
            return fault.Message;
        }

        bool Agrees(Tensor ours, Tensor theirs) =>
            ours.shape.SequenceEqual(theirs.shape) && ours.dtype == theirs.dtype
                && ours.allclose(theirs, 1e-3, 1e-5, equal_nan: true);
        return graph.Output.Index().Where(output => output.Index == 0 || pass.Values.ContainsKey(output.Item.Name))
            .All(output => Agrees(pass[output.Item.Name], Read($"output_{output.Index}"))) ? "right" : "wrong";
    }
}
