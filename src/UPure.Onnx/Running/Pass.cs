using System.Runtime.InteropServices;
using TorchSharp;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>One run of a graph. Its tensors belong to the caller's dispose scope.</summary>
/// <param name="constants">The graph's stored tensors.</param>
internal sealed class Pass(ConstantTensors constants)
{
    private int rounds;

    public required int Opset { get; init; }

    public bool Training { get; init; }

    /// <summary>The most values in one tensor.</summary>
    public long MostValues { get; init; } = long.MaxValue;

    /// <summary>The inputs, the weights that train, and what nodes have made so far.</summary>
    public Dictionary<string, object> Values { get; private set; } = [];

    public Tensor this[string name] => (Tensor)ValueOf(name)!;

    /// <exception cref="InvalidDataException">A node failed; the message names it.</exception>
    public void Run(Step step)
    {
        var node = step.Node;
        using var scope = NewDisposeScope();
        try
        {
            object?[] inputs = [.. node.Input.Select((name, index) => step.Norm is not null && index > 0 ? null : ValueOf(name))];
            object result = step.Operator(new(step, inputs, this));
            var ended = step.Ends.Select(name => Values.Remove(name, out object? value) ? value : null).OfType<Tensor>().ToList();
            foreach (var (name, value) in node.Output.Zip(result is Outputs several ? several.Values : [result]))
            {
                Values[name] = value is Tensor tensor ? Keep(tensor) : ((IEnumerable<Tensor>)value).Select(Keep).ToList();
            }

            ended.ForEach(tensor => tensor.Dispose());

            // An operator may hand an input on. Each value has a handle of its own, so that it can be freed alone.
            Tensor Keep(Tensor tensor)
            {
                Allowed(tensor.shape);
                return ended.RemoveAll(input => ReferenceEquals(input, tensor)) > 0
                    ? tensor
                    : (scope.Contains(tensor) ? tensor : tensor.alias()).MoveToOuterDisposeScope();
            }
        }
        catch (Exception fault) when (MostValues < long.MaxValue
            && fault is ExternalException or InvalidDataException or ArgumentException or InvalidCastException
                or InvalidOperationException or IndexOutOfRangeException or NullReferenceException or ArithmeticException)
        {
            string cause = fault is ExternalException or InvalidDataException
                ? fault.Message.Split('\n')[0]
                : "its inputs or attributes do not fit";
            throw new InvalidDataException(
                $"its {node.OpType} '{(node.Name.Length > 0 ? node.Name : node.Output[0])}' fails: {cause}", fault);
        }
    }

    /// <summary>Runs the body of a loop or a branch, which sees the values around it.</summary>
    public List<object> Run(GraphProto body, IEnumerable<object> arguments)
    {
        if (++rounds > Limits.LoopRounds)
        {
            throw new InvalidDataException($"its loops exceed the limit of {Limits.LoopRounds:N0} rounds");
        }

        var outer = Values;
        Values = new(outer);
        body.Initializer.ToList().ForEach(tensor => Values[tensor.Name] = tensor.ToTensor());
        body.Input.Zip(arguments).ToList().ForEach(input => Values[input.First.Name] = input.Second);
        body.Node.ToList().ForEach(node => Run(new Step(node)));
        List<object> results = [.. body.Output.Select(output => ValueOf(output.Name)!)];
        Values = outer;
        return results;
    }

    public Tensor MoveTo(Device device, Tensor tensor) =>
        tensor.device_type == DeviceType.CPU ? constants.MoveTo(device, tensor) : tensor;

    public long[] Allowed(long[] shape) => MostValues == long.MaxValue || Limits.CountOf(shape) <= MostValues
        ? shape
        : throw new InvalidDataException($"a tensor of {string.Join('×', shape)} exceeds the limit of {MostValues:N0} values");

    private object? ValueOf(string name) => name.Length == 0 ? null
        : Values.GetValueOrDefault(name) ?? constants.Find(name)
            ?? throw new InvalidDataException($"nothing before it gives '{name}'");
}

/// <summary>The results of an operator that has several.</summary>
internal sealed record Outputs(IReadOnlyList<object> Values);
