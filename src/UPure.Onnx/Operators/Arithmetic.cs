using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Onnx;

/// <summary>Products, reductions and operators that broadcast.</summary>
internal static class Arithmetic
{
    private const int FirstOpsetWithPlainSoftmax = 13;

    public static long[] AxesFrom(int first, Tensor tensor) =>
        [.. Enumerable.Range(first, (int)tensor.Dimensions - first).Select(axis => (long)axis)];

    public static long[] Broadcast(long[] first, long[] second) =>
    [
        .. Enumerable.Range(1, Math.Max(first.Length, second.Length)).Reverse()
            .Select(back => back > first.Length || (first[^back] == 1 && back <= second.Length) ? second[^back] : first[^back]),
    ];

    public static Func<Call, object> Pairwise(Func<Tensor, Tensor, Tensor> combine) =>
        call => call.Tensors.Aggregate((first, second) =>
        {
            call.Allowed(Broadcast(first.shape, second.shape));
            return combine(first, second);
        });

    public static object Add(Call call) =>
        call.Step.InPlace && call[0].dtype == call[1].dtype && call[0].shape.SequenceEqual(call[1].shape)
            ? call[0].add_(call[1])
            : Operators.All["Sum"](call);

    public static Tensor Where(Call call)
    {
        call.Allowed(call.Tensors.Select(tensor => tensor.shape).Aggregate(Broadcast));
        return where(call[0], call[1], call[2]);
    }

    public static Tensor Clip(Call call)
    {
        var (least, most) = (call.Number("min", 1), call.Number("max", 2));
        var clipped = (least, most) switch
        {
            ({ } low, { } high) => call[0].clamp(low, high),
            ({ } low, null) => call[0].clamp_min(low),
            (null, { } high) => call[0].clamp_max(high),
            _ => call[0],
        };
        return clipped.to(call[0].dtype);
    }

    public static Tensor Gelu(Call call) => call.Text("approximate", "none") == "tanh"
        ? 0.5 * call[0] * (1 + (Math.Sqrt(2 / Math.PI) * (call[0] + 0.044715 * call[0].pow(3))).tanh())
        : gelu(call[0]);

    public static Tensor Gemm(Call call)
    {
        var rows = call.Flag("transA") ? call[0].t() : call[0];
        var weight = call.Flag("transB") ? call.Weight(1)! : call.Weight(1)!.t();
        var (alpha, beta) = (call.Number("alpha", 1.0), call.Number("beta", 1.0));
        call.Allowed(rows.size(0), weight.size(0));
        var product = rows.mm(weight.t());
        product = alpha == 1 ? product : product * alpha;
        return call.Weight(2) is { } bias ? product.add_(beta == 1 ? bias : bias * beta) : product;
    }

    /// <summary>TorchSharp's matmul ends the process on shapes or types that do not fit, so they are checked here.</summary>
    public static Tensor MatMul(Call call, Tensor first, Tensor second)
    {
        long[] left = first.Dimensions == 1 ? [1, .. first.shape] : first.shape;
        long[] right = second.Dimensions == 1 ? [.. second.shape, 1] : second.shape;
        if (left is not [.. var leftBatch, var rows, var inner] || right is not [.. var rightBatch, var length, var columns]
            || inner != length || !first.is_floating_point() || first.dtype != second.dtype
            || !Broadcast(leftBatch, rightBatch).SequenceEqual(Broadcast(rightBatch, leftBatch)))
        {
            throw new InvalidDataException($"{string.Join('×', left)} and {string.Join('×', right)} cannot be multiplied");
        }

        call.Allowed([.. Broadcast(leftBatch, rightBatch), rows, Math.Max(inner, columns)]);
        return first.matmul(second);
    }

    public static Tensor Einsum(Call call)
    {
        string equation = call.Text("equation", "").Replace(" ", "");
        string[] sides = equation.Split("->");
        var sizes = sides[0].Split(',').Zip(call.Tensors)
            .SelectMany(term => term.First.Replace(".", "").Reverse().Zip(term.Second.shape.Reverse())).DistinctBy(
                axis => axis.First);
        call.Allowed([.. sizes.Where(axis => sides[^1].Contains(axis.First)).Select(axis => axis.Second)]);
        return einsum(equation, [.. call.Values.Select((_, index) => call.Weight(index)!)]);
    }

    public static Tensor Attention(Call call)
    {
        if (call[0].Dimensions != 4 || call.Values.Skip(4).Any(cache => cache is not null) || call.Flag("is_causal")
            || call.Number("softcap", 0.0) != 0
            || call[0].size(1) != call[1].size(1))
        {
            throw Call.Lacks("attention that is causal, capped, cached, grouped or without an axis of heads");
        }

        double scale = call.Number("scale", 1 / Math.Sqrt(call[0].size(3)));
        var scores = MatMul(call, call[0], call.Weight(1)!.transpose(2, 3)) * scale;
        scores = call.Optional(3) is not { } mask ? scores
            : mask.dtype == ScalarType.Bool ? scores.masked_fill(mask.logical_not(), float.NegativeInfinity)
            : scores + call.Weight(3)!;
        return MatMul(call, scores.softmax(3), call.Weight(2)!);
    }

    /// <summary>Older opsets take all axes from the given one on as one.</summary>
    public static Tensor AlongAxis(Call call, Func<Tensor, long, Tensor> apply) => call.Pass.Opset >= FirstOpsetWithPlainSoftmax
        ? apply(call[0], call.Axis(-1))
        : apply(Layouts.AsMatrix(call[0], call.Axis(1)), 1).reshape(call[0].shape);

    public static Tensor CumulativeSum(Call call)
    {
        long axis = call.Integers(1)![0];
        var sums = call.Flag("reverse") ? call[0].flip(axis).cumsum(axis).flip(axis) : call[0].cumsum(axis);
        return (call.Flag("exclusive") ? sums - call[0] : sums).to(call[0].dtype);
    }

    public static Func<Call, object> Reduce(Func<Tensor, long[], bool, Tensor> reduce) => call => call.Integers("axes", 1) switch
    {
        [_, ..] axes =>
            reduce(call[0], [.. axes.Select(axis => (long)Call.AxisOf(axis, call[0].Dimensions))], call.Flag("keepdims", true)),
        _ when call.Flag("noop_with_empty_axes") || call[0].Dimensions == 0 => call[0],
        _ => reduce(call[0], AxesFrom(0, call[0]), call.Flag("keepdims", true)),
    };
}
