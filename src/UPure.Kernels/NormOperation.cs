using System.Numerics;
using System.Runtime.CompilerServices;
using TorchSharp.Modules;
using UPure.Imaging;
using static TorchSharp.torch;
using static UPure.Kernels.LanesInMemory;

namespace UPure.Kernels;

/// <summary>Batch norm in training and a leaky ReLU, in two passes over the map each way. Only the input is kept.</summary>
internal sealed unsafe class NormOperation<T>(BatchNorm2d norm, float slope) : Operation
    where T : struct, ILanes<T>
{
    // Sums of so few values lose little in single precision, and their totals are doubles.
    private const int BlockRows = 64;

    private delegate void BlockWork(long start, int rows, double* sums);

    protected override (Tensor Output, Tensor Kept) Forward(Tensor map, Tensor[] parameters)
    {
        int channels = (int)map.size(3);
        double count = map.numel() / channels, momentum = norm.momentum!.Value;
        var (output, kept) = (empty_like(map), empty([4, channels], float32));
        float* x = Data(map), y = Data(output), mean = Data(kept);
        float* scale = mean + channels, shift = scale + channels, precision = shift + channels;
        float* weight = Data(parameters[0]), bias = Data(parameters[1]);
        float* runningMean = Data(norm.running_mean!), runningVariance = Data(norm.running_var!);

        // Measured from the first pixel, so that a large mean cannot swamp the variance.
        double[] sums = InBlocks(map, (start, rows, totals) => AddMoments(x + start, x, rows, channels, totals));
        for (int channel = 0; channel < channels; channel++)
        {
            double offset = sums[channel] / count, variance = Math.Max(0, sums[channels + channel] / count - offset * offset);
            mean[channel] = (float)(x[channel] + offset);
            precision[channel] = (float)(1 / Math.Sqrt(variance + norm.eps));
            scale[channel] = weight[channel] * precision[channel];
            shift[channel] = bias[channel];
            runningMean[channel] += (float)(momentum * (mean[channel] - runningMean[channel]));
            runningVariance[channel] += (float)(momentum * (variance * count / (count - 1) - runningVariance[channel]));
        }

        norm.num_batches_tracked!.add_(1);
        InBlocks(map, (start, rows, _) => Activate(x + start, y + start, rows, channels, mean));
        return (output, kept);
    }

    protected override Tensor?[] Backward(Tensor map, Tensor[] parameters, Tensor kept, Tensor gradient, bool ofMap)
    {
        int channels = (int)map.size(3);
        double count = map.numel() / channels;
        var (ofWeight, ofBias, ofInput) = (empty(channels, float32), empty(channels, float32), ofMap ? empty_like(map) : null);
        float* x = Data(map), dy = Data(gradient), statistics = Data(kept), precision = statistics + 3 * channels;
        float* weight = Data(ofWeight), bias = Data(ofBias), pulls = Data(empty([2, channels], float32));
        double[] sums =
            InBlocks(map, (start, rows, totals) => AddGradients(x + start, dy + start, rows, channels, statistics, totals));
        for (int channel = 0; channel < channels; channel++)
        {
            bias[channel] = (float)sums[channel];
            weight[channel] = (float)(sums[channels + channel] * precision[channel]);
            pulls[channel] = (float)(bias[channel] / count);
            pulls[channels + channel] = (float)(weight[channel] * precision[channel] / count);
        }

        if (ofInput is not null)
        {
            float* dx = Data(ofInput);
            InBlocks(map, (start, rows, _) => PassBack(x + start, dy + start, dx + start, rows, channels, statistics, pulls));
        }

        return [ofInput, ofWeight, ofBias];
    }

    protected override Tensor Plain(Tensor[] inputs) => nn.functional.leaky_relu(
        nn.functional.batch_norm(inputs[0], null!, null!, inputs[1], inputs[2], training: true, eps: norm.eps), slope);

    /// <summary>Returns two sums for each channel.</summary>
    private static double[] InBlocks(Tensor map, BlockWork work)
    {
        int channels = (int)map.size(3), parts = Parts;
        long pixels = map.numel() / channels;
        double[][] sums = new double[parts][];
        Workers.For(parts, part =>
        {
            fixed (double* totals = sums[part] = new double[2 * channels])
            {
                for (long row = pixels * part / parts, end = pixels * (part + 1) / parts; row < end; row += BlockRows)
                {
                    work(row * channels, (int)Math.Min(BlockRows, end - row), totals);
                }
            }
        });
        return sums.Aggregate((total, part) => [.. total.Zip(part, (one, other) => one + other)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMoments(float* x, float* origin, nint rows, nint channels, double* sums)
    {
        for (nint channel = 0; channel < channels; channel += T.Count)
        {
            T from = Load<T>(origin + channel), sum = default, squares = default;
            for (nint at = channel; at < rows * channels; at += channels)
            {
                var offset = Load<T>(x + at) - from;
                sum += offset;
                squares.AddProduct(offset, offset);
            }

            Add(sum, sums + channel);
            Add(squares, sums + channels + channel);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(T values, double* sums)
    {
        for (float* part = (float*)Unsafe.AsPointer(ref values), end = part + T.Count; part != end; part += Vector<float>.Count)
        {
            Vector.Widen(Vector.Load(part), out var lower, out var upper);
            (Vector.Load(sums) + lower).Store(sums);
            (Vector.Load(sums + Vector<double>.Count) + upper).Store(sums + Vector<double>.Count);
            sums += Vector<float>.Count;
        }
    }

    /// <summary>The values, times the slope where the normalised input is not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Gate(T values, T normalized, T slope) => T.IfGreater(normalized, default, values, values * slope);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Activate(float* x, float* y, nint rows, nint channels, float* statistics)
    {
        var leak = T.Repeat(slope);
        for (float* end = x + rows * channels; x != end; x += channels, y += channels)
        {
            for (nint channel = 0; channel < channels; channel += T.Count)
            {
                float* own = statistics + channel;
                var centred = Load<T>(x + channel) - Load<T>(own);
                var normalized = Load<T>(own + 2 * channels).PlusProduct(centred, Load<T>(own + channels));
                Gate(normalized, normalized, leak).Store(y + channel);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradients(float* x, float* dy, nint rows, nint channels, float* statistics, double* sums)
    {
        for (nint channel = 0; channel < channels; channel += T.Count)
        {
            float* own = statistics + channel;
            T mean = Load<T>(own), scale = Load<T>(own + channels), shift = Load<T>(own + 2 * channels);
            T leak = T.Repeat(slope), sum = default, weighted = default;
            for (nint at = channel; at < rows * channels; at += channels)
            {
                var centred = Load<T>(x + at) - mean;
                var gradient = Gate(Load<T>(dy + at), shift.PlusProduct(centred, scale), leak);
                sum += gradient;
                weighted.AddProduct(gradient, centred);
            }

            Add(sum, sums + channel);
            Add(weighted, sums + channels + channel);
        }
    }

    /// <summary>The input's gradient: the output's, less what the batch's mean and variance take of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassBack(float* x, float* dy, float* dx, nint rows, nint channels, float* statistics, float* pulls)
    {
        var leak = T.Repeat(slope);
        for (float* end = x + rows * channels; x != end; x += channels, dy += channels, dx += channels)
        {
            for (nint channel = 0; channel < channels; channel += T.Count)
            {
                float* own = statistics + channel;
                T centred = Load<T>(x + channel) - Load<T>(own), scale = Load<T>(own + channels);
                var gradient = Gate(Load<T>(dy + channel), Load<T>(own + 2 * channels).PlusProduct(centred, scale), leak);
                var pull = Load<T>(pulls + channel).PlusProduct(centred, Load<T>(pulls + channels + channel));
                ((gradient - pull) * scale).Store(dx + channel);
            }
        }
    }
}
