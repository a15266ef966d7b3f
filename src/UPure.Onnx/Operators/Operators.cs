using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Onnx;

/// <summary>ONNX's operators in terms of torch's, which gives them their gradients.</summary>
internal static class Operators
{
    public const double LeakySlope = 0.01;

    public static IReadOnlyDictionary<string, Func<Call, object>> All { get; } = new Dictionary<string, Func<Call, object>>
    {
        ["Conv"] = Windows.Convolve,
        ["ConvTranspose"] = Windows.ConvolveTransposed,
        ["MaxPool"] = Windows.MaxPool,
        ["AveragePool"] = Windows.AveragePool,
        ["GlobalAveragePool"] = call => call[0].mean(Arithmetic.AxesFrom(2, call[0]), keepdim: true),
        ["GlobalMaxPool"] = call => call[0].amax(Arithmetic.AxesFrom(2, call[0]), keepdim: true),
        ["Resize"] = Windows.Resize,
        ["Upsample"] = Windows.Resize,

        ["BatchNormalization"] = Norms.Batch,
        ["LayerNormalization"] = Norms.Layer,
        ["RMSNormalization"] = Norms.RootMeanSquare,
        ["InstanceNormalization"] = call => Norms.Group(call, call[0].size(1)),
        ["GroupNormalization"] = call => Norms.Group(call, call.Integer("num_groups", 1)),
        ["LpNormalization"] = call => call[0] / call[0].norm(call.Axis(-1), keepdim: true, call.Integer("p", 2)).clamp_min(1e-12),
        ["LRN"] = Norms.LocalResponse,
        ["Dropout"] = call => call.Pass.Training ? dropout(call[0], call.Number("ratio", 1) ?? 0.5) : call[0],

        ["Gemm"] = Arithmetic.Gemm,
        ["MatMul"] = call => Arithmetic.MatMul(call, call[0], call.Weight(1)!),
        ["Einsum"] = Arithmetic.Einsum,
        ["Attention"] = Arithmetic.Attention,
        ["Softmax"] = call => Arithmetic.AlongAxis(call, (values, axis) => values.softmax(axis)),
        ["LogSoftmax"] = call => Arithmetic.AlongAxis(call, (values, axis) => values.log_softmax(axis)),

        ["Relu"] = call => call.Step.InPlace ? call[0].relu_() : call[0].relu(),
        ["LeakyRelu"] = call => leaky_relu(call[0], call.Number("alpha", LeakySlope)),
        ["PRelu"] = Arithmetic.Pairwise((values, slope) => where(values.lt(0), values * slope, values)),
        ["Elu"] = call => elu(call[0], call.Number("alpha", 1.0)),
        ["Celu"] = call => elu(call[0] / call.Number("alpha", 1.0), 1) * call.Number("alpha", 1.0),
        ["Selu"] = call => elu(call[0], call.Number("alpha", 1.6732632423543772)) * call.Number("gamma", 1.0507009873554805),
        ["Gelu"] = Arithmetic.Gelu,
        ["Mish"] = call => call[0] * softplus(call[0]).tanh(),
        ["Swish"] = call => call[0] * (call[0] * call.Number("alpha", 1.0)).sigmoid(),
        ["Softplus"] = call => softplus(call[0]),
        ["Sigmoid"] = call => call[0].sigmoid(),
        ["HardSigmoid"] = call => (call[0] * call.Number("alpha", 0.2) + call.Number("beta", 0.5)).clamp(0, 1),

        // Torch's own has no second derivative, which some repairs take.
        ["HardSwish"] = call => call[0] * (call[0] / 6 + 0.5).clamp(0, 1),
        ["Tanh"] = call => call[0].tanh(),
        ["Clip"] = Arithmetic.Clip,

        ["Add"] = Arithmetic.Add,
        ["Sum"] = Arithmetic.Pairwise((first, second) => first + second),
        ["Sub"] = Arithmetic.Pairwise((first, second) => first - second),
        ["Mul"] = Arithmetic.Pairwise((first, second) => first * second),
        ["Div"] = Arithmetic.Pairwise(
            (first, second) => first.div(second, first.is_floating_point() ? RoundingMode.None : RoundingMode.trunc)),
        ["Mod"] = call =>
            Arithmetic.Pairwise((first, second) => call.Flag("fmod") ? first.fmod(second) : first.remainder(second))(call),
        ["Pow"] = Arithmetic.Pairwise((first, second) => first.pow(second).to(first.dtype)),
        ["Min"] = Arithmetic.Pairwise(minimum),
        ["Max"] = Arithmetic.Pairwise(maximum),
        ["Mean"] = call => (Tensor)All!["Sum"](call) / call.Values.Count,
        ["Neg"] = call => call[0].neg(),
        ["Abs"] = call => call[0].abs(),
        ["Sign"] = call => call[0].sign(),
        ["Sqrt"] = call => call[0].sqrt(),
        ["Reciprocal"] = call => call[0].reciprocal(),
        ["Exp"] = call => call[0].exp(),
        ["Log"] = call => call[0].log(),
        ["Erf"] = call => call[0].erf(),
        ["Sin"] = call => call[0].sin(),
        ["Cos"] = call => call[0].cos(),
        ["Floor"] = call => call[0].floor(),
        ["Ceil"] = call => call[0].ceil(),
        ["Round"] = call => call[0].round(),
        ["CumSum"] = Arithmetic.CumulativeSum,

        ["Equal"] = Arithmetic.Pairwise((first, second) => first.eq(second)),
        ["Less"] = Arithmetic.Pairwise((first, second) => first.lt(second)),
        ["LessOrEqual"] = Arithmetic.Pairwise((first, second) => first.le(second)),
        ["Greater"] = Arithmetic.Pairwise((first, second) => first.gt(second)),
        ["GreaterOrEqual"] = Arithmetic.Pairwise((first, second) => first.ge(second)),
        ["And"] = Arithmetic.Pairwise((first, second) => first.logical_and(second)),
        ["Or"] = Arithmetic.Pairwise((first, second) => first.logical_or(second)),
        ["Xor"] = Arithmetic.Pairwise((first, second) => first.logical_xor(second)),
        ["Not"] = call => call[0].logical_not(),
        ["IsNaN"] = call => call[0].isnan(),
        ["Where"] = Arithmetic.Where,

        ["ReduceMean"] = Arithmetic.Reduce((values, axes, keep) => values.mean(axes, keep)),
        ["ReduceSum"] = Arithmetic.Reduce((values, axes, keep) => values.sum(axes, keep)),
        ["ReduceSumSquare"] = Arithmetic.Reduce((values, axes, keep) => values.square().sum(axes, keep)),
        ["ReduceL1"] = Arithmetic.Reduce((values, axes, keep) => values.abs().sum(axes, keep)),
        ["ReduceL2"] = Arithmetic.Reduce((values, axes, keep) => linalg.vector_norm(values, 2, axes, keep)),
        ["ReduceMax"] = Arithmetic.Reduce((values, axes, keep) => values.amax(axes, keep)),
        ["ReduceMin"] = Arithmetic.Reduce((values, axes, keep) => values.amin(axes, keep)),
        ["ReduceProd"] = Arithmetic.Reduce(
            (values, axes, keep) => axes.OrderDescending().Aggregate(values, (rest, axis) => rest.prod(axis, keep))),
        ["ArgMax"] = call => call[0].argmax(call.Axis(0), call.Flag("keepdims", true)),

        ["Identity"] = call => call.Values[0]!,
        ["Cast"] = call => call[0].to(TensorProtos.TypeOf(call.Integer("to", 0))),
        ["CastLike"] = call => call[0].to(call[1].dtype),
        ["Constant"] = Layouts.Constant,
        ["ConstantOfShape"] = Layouts.ConstantOfShape,
        ["Range"] = Layouts.Range,
        ["Shape"] = Layouts.Shape,
        ["Size"] = call => tensor(call[0].numel()),
        ["Reshape"] = call => call[0].reshape(Layouts.ReshapeTarget(call[0], call.Integers(1)!, call.Flag("allowzero"))),
        ["Flatten"] = call => Layouts.AsMatrix(call[0], call.Integer("axis", 1)),
        ["Transpose"] = call => call[0].permute(call.Integers("perm") ?? [.. Arithmetic.AxesFrom(0, call[0]).Reverse()]),
        ["Squeeze"] = Layouts.Squeeze,
        ["Unsqueeze"] = Layouts.Unsqueeze,
        ["Expand"] = call => call[0].expand(call.Allowed(Arithmetic.Broadcast(call[0].shape, call.Integers(1)!))),
        ["Tile"] = Layouts.Tile,
        ["Concat"] = call => Layouts.Concat(call, [.. call.Tensors]),
        ["Split"] = call => new Outputs(Layouts.Split(call)),
        ["Pad"] = Layouts.Pad,
        ["DepthToSpace"] = Layouts.DepthToSpace,
        ["SpaceToDepth"] = Layouts.SpaceToDepth,

        ["Slice"] = Indexing.Slice,
        ["Gather"] = Indexing.Gather,
        ["GatherElements"] = call => call[0].gather(call.Axis(0), Indexing.Places(call[1], call[0].size(call.Axis(0)))),
        ["GatherND"] = Indexing.GatherPoints,
        ["ScatterND"] = Indexing.ScatterPoints,
        ["Trilu"] = call =>
            call.Flag("upper", true) ? call[0].triu(call.Integers(1)?[0] ?? 0) : call[0].tril(call.Integers(1)?[0] ?? 0),

        ["If"] = ControlFlow.If,
        ["Loop"] = ControlFlow.Loop,
        ["SequenceEmpty"] = _ => new List<Tensor>(),
        ["SequenceConstruct"] = call => call.Tensors.ToList(),
        ["SequenceInsert"] = ControlFlow.Insert,
        ["SequenceAt"] = call => call.Sequence(0)[Call.AxisOf(call.Integers(1)![0], call.Sequence(0).Count)],
        ["SequenceLength"] = call => tensor((long)call.Sequence(0).Count),
        ["SplitToSequence"] = ControlFlow.SplitToSequence,
        ["ConcatFromSequence"] = call => Layouts.Concat(
            call, [.. call.Sequence(0).Select(part => call.Flag("new_axis") ? part.unsqueeze(call.Integer("axis", 0)) : part)]),
    };
}
