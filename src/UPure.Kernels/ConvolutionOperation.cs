using UPure.Imaging;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace UPure.Kernels;

/// <summary>A 3×3 convolution, a few images at a time, so that a map which is pooled next never leaves the cache.</summary>
internal sealed unsafe class ConvolutionOperation<T>(bool pool) : Operation
    where T : struct, ILanes<T>
{
    private const int GroupPixels = 512;

    protected override (Tensor Output, Tensor Kept) Forward(Tensor map, Tensor[] parameters)
    {
        var size = new ConvolutionSize(map, parameters[0], pool);
        var kernel = KernelFor(size, parameters[0], backward: false);
        var output = empty([size.Images, size.OutputHeight, size.OutputWidth, size.Outputs], float32);
        var choices = pool ? empty_like(output) : empty(0);
        float* x = Data(map), y = Data(output), chosen = pool ? Data(choices) : null;
        ForEachGroup(size, kernel, (first, count, _, scratch, unpooled) =>
        {
            float* target = y + first * size.OutputValues;
            kernel.Forward(x + first * size.InputValues, pool ? unpooled : target, count, scratch);
            if (pool)
            {
                Pooling<T>.Forward(unpooled, target, chosen + first * size.OutputValues, count, size);
            }
        });
        return (output, choices);
    }

    protected override Tensor?[] Backward(Tensor map, Tensor[] parameters, Tensor kept, Tensor gradient, bool ofMap)
    {
        var size = new ConvolutionSize(map, parameters[0], pool);
        var kernel = KernelFor(size, parameters[0], backward: true);
        var mapGradient = ofMap ? empty_like(map) : null;
        int parts = PartsFor(size);
        var sums = empty([parts, kernel.SumValues], float32);
        float* x = Data(map), dy = Data(gradient), dx = ofMap ? Data(mapGradient!) : null;
        float* chosen = pool ? Data(kept) : null, sum = Data(sums);
        Workers.For(parts, part => new Span<float>(sum + (long)part * kernel.SumValues, kernel.SumValues).Clear());
        ForEachGroup(size, kernel, (first, count, part, scratch, unpooled) =>
        {
            float* source = dy + first * size.OutputValues;
            if (pool)
            {
                Pooling<T>.Backward(source, chosen + first * size.OutputValues, unpooled, count, size);
            }

            long start = first * size.InputValues;
            kernel.Backward(x + start, pool ? unpooled : source, ofMap ? dx + start : null, sum + (long)part * kernel.SumValues,
                count, scratch);
        });

        var total = new Span<float>(sum, kernel.SumValues);
        for (int part = 1; part < parts; part++)
        {
            TensorPrimitives.Add(total, new Span<float>(sum + (long)part * kernel.SumValues, kernel.SumValues), total);
        }

        var weightGradient = empty(parameters[0].shape, float32);
        kernel.WeightGradient(sum, Data(weightGradient));
        return [mapGradient, weightGradient];
    }

    protected override Tensor Plain(Tensor[] inputs) => Layers.Plain(inputs[0], inputs[1], null, stride: 1, pool);

    private static IConvolutionKernel KernelFor(ConvolutionSize size, Tensor weight, bool backward)
    {
        static nint Allocate(int values) => (nint)Data(empty(values, float32));
        return size.Inputs <= PatchKernel.MostChannels
            ? new PatchKernel(size, Data(weight), Allocate)
            : new WinogradKernel<T>(size, Data(weight), backward, Allocate);
    }

    /// <summary>Each part has sums as large as the transformed filters, which a few small maps would not repay.</summary>
    private static int PartsFor(ConvolutionSize size) =>
        (int)Math.Clamp((long)size.Images * size.Height * size.Width / (4 * GroupPixels), 2, Parts);

    private static void ForEachGroup(ConvolutionSize size, IConvolutionKernel kernel, GroupWork work)
    {
        int parts = PartsFor(size), group = Math.Max(1, GroupPixels / (size.Height * size.Width));
        long values = kernel.ScratchValues + (size.Pools ? (long)group * size.Height * size.Width * size.Outputs : 0);
        float* memory = Data(empty([parts, values], float32));
        Workers.For(parts, part =>
        {
            float* scratch = memory + part * values;
            long end = (long)size.Images * (part + 1) / parts;
            for (long first = (long)size.Images * part / parts; first < end; first += group)
            {
                work(first, (int)Math.Min(group, end - first), part, scratch, scratch + kernel.ScratchValues);
            }
        });
    }

    private delegate void GroupWork(long first, int count, int part, float* scratch, float* unpooled);
}
