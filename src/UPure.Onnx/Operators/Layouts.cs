using TorchSharp;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>The operators that make tensors, or change their shape.</summary>
internal static class Layouts
{
    private static readonly Dictionary<string, PaddingModes> Borders =
        new() { ["reflect"] = PaddingModes.Reflect, ["edge"] = PaddingModes.Replicate };

    public static Tensor Constant(Call call) => call.Step.Node.Attribute[0] switch
    {
        { Name: "value" } value => value.T.ToTensor(),
        { Name: "value_int" } value => tensor(value.I),
        { Name: "value_ints" } value => tensor(value.Ints.ToArray()),
        { Name: "value_float" } value => tensor(value.F),
        { Name: "value_floats" } value => tensor(value.Floats.ToArray()),
        var other => throw Call.Lacks($"constants of the kind '{other.Name}'"),
    };

    public static Tensor ConstantOfShape(Call call) =>
        (call.Step.Node.Find("value")?.T.ToTensor() ?? zeros(1)).reshape([]).expand(call.Allowed(call.Integers(0)!));

    public static Tensor Range(Call call)
    {
        var (start, limit, step) = (call.Numbers(0)![0], call.Numbers(1)![0], call.Numbers(2)![0]);
        long count = call.Allowed(checked((long)Math.Max(0, Math.Ceiling((limit - start) / step))))[0];
        return (arange(count, ScalarType.Float64) * step + start).to(call[0].dtype);
    }

    public static Tensor Shape(Call call)
    {
        long[] shape = call[0].shape;
        int Place(long axis) => (int)Math.Clamp(axis < 0 ? axis + shape.Length : axis, 0, shape.Length);
        return tensor(shape[..Place(call.Integer("end", shape.Length))].Skip(Place(call.Integer("start", 0))).ToArray());
    }

    public static long[] ReshapeTarget(Tensor values, long[] wanted, bool allowsZero) =>
        [.. wanted.Select((size, axis) => size == 0 && !allowsZero ? values.shape[axis] : size)];

    public static Tensor AsMatrix(Tensor values, long axis) =>
        values.reshape((long)Limits.CountOf(values.shape[..(int)(axis < 0 ? axis + values.Dimensions : axis)]), -1);

    public static Tensor Squeeze(Call call) => call.Integers("axes", 1) is { } axes
        ? axes.Select(axis => Call.AxisOf(axis, call[0].Dimensions)).OrderDescending().Aggregate(
            call[0], (rest, axis) => rest.squeeze(axis))
        : call[0].squeeze();

    public static Tensor Unsqueeze(Call call)
    {
        long[] axes = call.Integers("axes", 1)!;
        return axes.Select(axis => Call.AxisOf(axis, call[0].Dimensions + axes.Length)).Order().Aggregate(
            call[0], (rest, axis) => rest.unsqueeze(axis));
    }

    public static Tensor Tile(Call call)
    {
        call.Allowed([.. call[0].shape, .. call.Integers(1)!]);
        return call[0].repeat(call.Integers(1)!);
    }

    public static Tensor Concat(Call call, Tensor[] parts)
    {
        call.Allowed(parts.Sum(part => part.numel()));
        return cat(parts, call.Integer("axis", 0));
    }

    public static Tensor[] Split(Call call)
    {
        long size = call[0].size(call.Axis(0)), parts = call.Step.Node.Output.Count;
        return call.Integers("split", 1) is [_, ..] sizes
            ? call[0].split(sizes, call.Axis(0))
            : call[0].split((size + parts - 1) / parts, call.Axis(0));
    }

    public static Tensor Pad(Call call)
    {
        long[] pads = call.Integers("pads", 1)!, shape = call[0].shape;
        long[] axes = call.Integers(3) ?? Arithmetic.AxesFrom(0, call[0]);

        // Torch wants each axis's pair, from the last axis backwards.
        long[] pairs = new long[2 * shape.Length];
        foreach (var (place, axis) in axes.Select(axis => Call.AxisOf(axis, shape.Length)).Index())
        {
            (pairs[^(2 * axis + 2)], pairs[^(2 * axis + 1)]) = (pads[place], pads[axes.Length + place]);
            shape[axis] += pads[place] + pads[axes.Length + place];
        }

        call.Allowed(shape);
        string mode = call.Text("mode", "constant");
        return pairs.All(size => size == 0) ? call[0]
            : mode == "constant" ? nn.functional.pad(call[0], pairs, PaddingModes.Constant, call.Number("value", 2) ?? 0)
            : pairs[^4..].Any(size => size != 0) ? throw Call.Lacks($"padding of the first two axes by '{mode}'")
            : nn.functional.pad(call[0], pairs[..^4], Borders.GetValueOrDefault(mode, PaddingModes.Circular));
    }

    public static Tensor DepthToSpace(Call call)
    {
        var (side, count, height, width) = (call.Integer("blocksize", 1), call[0].size(0), call[0].size(2), call[0].size(3));
        var blocks = call.Text("mode", "DCR") == "DCR"
            ? call[0].reshape(count, side, side, -1, height, width).permute(0, 3, 4, 1, 5, 2)
            : call[0].reshape(count, -1, side, side, height, width).permute(0, 1, 4, 2, 5, 3);
        return blocks.reshape(count, -1, height * side, width * side);
    }

    public static Tensor SpaceToDepth(Call call)
    {
        long side = call.Integer("blocksize", 1), count = call[0].size(0), rows = call[0].size(2) / side,
            columns = call[0].size(3) / side;
        return call[0].reshape(count, -1, rows, side, columns, side).permute(0, 3, 5, 1, 2, 4).reshape(count, -1, rows, columns);
    }
}
