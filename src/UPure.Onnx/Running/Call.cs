using TorchSharp;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>One node with its inputs, each a tensor, a list of them, or null where it is left out.</summary>
internal sealed class Call(Step step, object?[] inputs, Pass pass)
{
    // Shapes and constants live on the CPU, and go to a GPU when they meet a tensor that is there.
    private readonly Device? device =
        inputs.OfType<Tensor>().FirstOrDefault(input => input.device_type != DeviceType.CPU)?.device;

    public Step Step => step;

    public Pass Pass => pass;

    public IReadOnlyList<object?> Values => inputs;

    public IEnumerable<Tensor> Tensors => Enumerable.Range(0, inputs.Length).Select(index => this[index]);

    public Tensor this[int index] => Optional(index) ?? throw new InvalidDataException($"its input {index + 1} is missing");

    public Tensor? Optional(int index) =>
        Stored(index) is not { } input ? null : device is null ? input : pass.MoveTo(device, input);

    /// <summary>An input in the first one's type, as weights must be when the maps are in bfloat16.</summary>
    public Tensor? Weight(int index) =>
        Optional(index) is { } weight && weight.dtype != this[0].dtype ? weight.to(this[0].dtype) : Optional(index);

    public IReadOnlyList<Tensor> Sequence(int index) => (IReadOnlyList<Tensor>)inputs[index]!;

    public long[]? Integers(int index) => Stored(index) is { } input ? Read<long>(input, ScalarType.Int64) : null;

    public double[]? Numbers(int index) => Stored(index) is { } input ? Read<double>(input, ScalarType.Float64) : null;

    /// <summary>What older opsets give as an attribute, and newer ones as an input.</summary>
    public long[]? Integers(string attribute, int index) => Integers(attribute) ?? Integers(index);

    /// <inheritdoc cref="Integers(string, int)"/>
    public double? Number(string attribute, int index) =>
        step.Node.Find(attribute) is { } given ? given.F : Numbers(index) is [var only] ? only : null;

    public long[]? Integers(string attribute) => step.Node.Find(attribute)?.Ints.ToArray();

    public long Integer(string attribute, long unset) => step.Node.Find(attribute)?.I ?? unset;

    public bool Flag(string attribute, bool unset = false) => Integer(attribute, unset ? 1 : 0) != 0;

    public double Number(string attribute, double unset) => step.Node.Find(attribute)?.F ?? unset;

    public string Text(string attribute, string unset) => step.Node.Find(attribute)?.S.ToStringUtf8() ?? unset;

    /// <summary>The attribute <c>axis</c>, counted from the first input's first.</summary>
    public int Axis(long unset) => AxisOf(Integer("axis", unset), this[0].Dimensions);

    public static int AxisOf(long axis, long rank) => axis >= -rank && axis < rank
        ? (int)(axis < 0 ? axis + rank : axis)
        : throw new InvalidDataException($"a tensor of {rank} axes has no axis {axis}");

    /// <summary>Refuses a result that is too large, before it is made.</summary>
    public long[] Allowed(params long[] shape) => pass.Allowed(shape);

    public static InvalidDataException Lacks(string what) => new($"upure lacks {what}");

    private Tensor? Stored(int index) => index < inputs.Length ? (Tensor?)inputs[index] : null;

    private static T[] Read<T>(Tensor tensor, ScalarType type)
        where T : unmanaged => tensor.numel() switch
        {
            0 => [],
            > 1 << 16 => throw new InvalidDataException($"{tensor.numel()} numbers are too many for a shape or an option"),
            _ => tensor.detach().cpu().to(type).reshape(-1).contiguous().data<T>().ToArray(),
        };
}
