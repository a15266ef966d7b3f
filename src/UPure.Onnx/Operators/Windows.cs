using TorchSharp;
using UPure.Kernels;
using UPure.Natives;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Onnx;

/// <summary>Convolution, pooling and resizing, over one axis or two.</summary>
internal static class Windows
{
    public static Tensor Convolve(Call call) => OnPlanes(call, map =>
    {
        var weight = call[1].Dimensions == 3 ? call[1].unsqueeze(2) : call[1];
        var window = Window.Of(call, map, weight.shape[2..]);
        long groups = call.Integer("group", 1);
        window.CheckOutput(call, map, weight.size(0));
        if (groups == 1 && window is { Kernel: [3, 3], Strides: [1, 1], Dilations: [1, 1], Before: [1, 1], After: [1, 1] }
            && weight.size(1) == map.size(1))
        {
            return Layers.Convolve(ChannelsLast(map), weight, call.Optional(2), stride: 1, pool: false, call.Pass.Training);
        }

        if (groups > 1 && groups == map.size(1) && weight.shape is [var filters, 1, _, _] && filters == groups
            && map.device_type == DeviceType.CPU && !OneDnn.IsEnabled)
        {
            return ConvolveDepthwise(ChannelsLast(map), weight.to(map.dtype), call.Weight(2), window);
        }

        var (padded, padding) = window.IsEven ? (map, window.Before) : (window.Pad(map, 0), [0, 0]);
        return conv2d(
            ChannelsLast(padded), weight.to(map.dtype), call.Weight(2), window.Strides, padding, window.Dilations, groups);
    });

    public static Tensor ConvolveTransposed(Call call)
    {
        var window = call[0].Dimensions == 4
            ? Window.Of(call, call[0], call[1].shape[2..])
            : throw Call.Lacks("transposed convolutions of other than two axes");
        call.Allowed([.. call[0].shape, .. window.Strides, .. window.Dilations, call[1].size(1)]);
        return window.IsEven && call.Integers("output_shape") is null && call.Text("auto_pad", "NOTSET") == "NOTSET"
            ? conv_transpose2d(
                ChannelsLast(call[0]), call.Weight(1)!, call.Weight(2), window.Strides, window.Before,
                call.Integers("output_padding"),
                window.Dilations, call.Integer("group", 1))
            : throw Call.Lacks("transposed convolutions with uneven or automatic padding");
    }

    public static Tensor MaxPool(Call call) => OnPlanes(call, map =>
    {
        var window = Window.Of(call, map, call.Integers("kernel_shape")!);
        var (padded, padding) = window.FitsPooling ? (map, window.Before) : (window.Pad(map, double.NegativeInfinity), [0, 0]);
        return max_pool2d(padded, window.Kernel, window.Strides, padding, window.Dilations, call.Flag("ceil_mode"));
    });

    public static Tensor AveragePool(Call call) => OnPlanes(call, map =>
    {
        var window = Window.Of(call, map, call.Integers("kernel_shape")!);
        bool ceil = call.Flag("ceil_mode"), countsPadding = call.Flag("count_include_pad");
        Tensor MeanOfPadded(Tensor values) => avg_pool2d(window.Pad(values, 0), window.Kernel, window.Strides, [0, 0], ceil);

        return window.Dilations is not [1, 1] ? throw Call.Lacks("dilated average pooling")
            : window.FitsPooling ? avg_pool2d(map, window.Kernel, window.Strides, window.Before, ceil, countsPadding)
            : countsPadding ? MeanOfPadded(map)
            : MeanOfPadded(map) / MeanOfPadded(ones_like(map.narrow(0, 0, 1).narrow(1, 0, 1)));
    });

    public static Tensor Resize(Call call)
    {
        bool isOld = call.Values.Count <= 2;
        long[] sizes = call[0].shape, axes = call.Integers("axes") ?? Arithmetic.AxesFrom(0, call[0]);
        double[]? scales = call.Step.Node.Find("scales")?.Floats.Select(scale => (double)scale).ToArray()
            ?? call.Numbers(isOld ? 1 : 2);
        bool isRounded = false;
        foreach (var (place, axis) in axes.Select(axis => Call.AxisOf(axis, sizes.Length)).Index())
        {
            double size = call.Integers(3) is [_, ..] given ? given[place] : sizes[axis] * scales![place];
            (sizes[axis], isRounded) = ((long)size, isRounded || !double.IsInteger(size));
        }

        string mode = call.Text("mode", "nearest"),
            grid = call.Text("coordinate_transformation_mode", isOld ? "asymmetric" : "half_pixel");
        bool hasTorchsCubic = call.Number("cubic_coeff_a", -0.75) == -0.75;
        var (method, corners) = (mode, grid) switch
        {
            _ when sizes.Length != 4 || !sizes.AsSpan(0, 2).SequenceEqual(call[0].shape.AsSpan(0, 2)) || call.Flag("antialias") =>
                throw Call.Lacks("resizing of other axes than the last two of four, and antialiasing"),
            _ when isRounded || (grid == "pytorch_half_pixel" && sizes.AsSpan(2).Contains(1)) =>
                throw Call.Lacks("resizing to a fraction of a pixel or to one"),
            ("nearest", "asymmetric") when isOld || call.Text("nearest_mode", "") == "floor" =>
                (InterpolationMode.Nearest, (bool?)null),
            ("linear" or "cubic", "half_pixel" or "pytorch_half_pixel" or "align_corners") when hasTorchsCubic =>
                (mode == "linear" ? InterpolationMode.Bilinear : InterpolationMode.Bicubic, grid == "align_corners"),
            _ => throw Call.Lacks($"resizing by '{mode}' on the grid '{grid}'"),
        };
        return interpolate(call[0], call.Allowed(sizes)[2..], mode: method, align_corners: corners);
    }

    /// <summary>As a sum of shifted maps. libtorch's plain convolution would make a call for each channel.</summary>
    private static Tensor ConvolveDepthwise(Tensor map, Tensor weight, Tensor? bias, Window window)
    {
        var padded = window.Pad(map, 0);

        // A window's place that meets only padding, as most do on a small map, adds nothing.
        IEnumerable<(long Place, long Start, long End)> Shifts(int axis)
        {
            long span = padded.size(2 + axis) - (window.Kernel[axis] - 1) * window.Dilations[axis];
            return Enumerable.Range(0, (int)window.Kernel[axis])
                .Select(place => (Place: (long)place, Start: place * window.Dilations[axis]))
                .Where(shift => shift.Place == 0
                    || (shift.Start + span > window.Before[axis] && shift.Start < window.Before[axis] + map.size(2 + axis)))
                .Select(shift => (shift.Place, shift.Start, shift.Start + span));
        }

        var taps = weight.permute(2, 3, 0, 1).contiguous().unsqueeze(4);
        Tensor? sum = null;
        foreach (var row in Shifts(0))
        {
            var (rows, rowTaps) = (padded.slice(2, row.Start, row.End, window.Strides[0]), taps[row.Place]);
            foreach (var column in Shifts(1))
            {
                var shifted = rows.slice(3, column.Start, column.End, window.Strides[1]);
                sum = sum?.addcmul_(shifted, rowTaps[column.Place], 1) ?? shifted * rowTaps[column.Place];
            }
        }

        return bias is null ? sum! : sum!.add_(bias.view(-1, 1, 1));
    }

    /// <summary>The layout in which libtorch's fast convolution is right. It costs nothing for a map that has it.</summary>
    private static Tensor ChannelsLast(Tensor map) =>
        map.stride(1) == 1 ? map : map.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);

    private static Tensor OnPlanes(Call call, Func<Tensor, Tensor> apply) => call[0].Dimensions switch
    {
        4 => apply(call[0]),
        3 => apply(call[0].unsqueeze(2)).squeeze(2),
        _ => throw Call.Lacks("windows over more than two axes"),
    };

    /// <summary>Each list has the rows' value and the columns'.</summary>
    private sealed record Window(long[] Kernel, long[] Strides, long[] Dilations, long[] Before, long[] After)
    {
        public bool IsEven => Before.SequenceEqual(After);

        /// <summary>Torch's pooling pads by at most half its window.</summary>
        public bool FitsPooling => IsEven && Before.Zip(Kernel).All(axis => 2 * axis.First <= axis.Second);

        public static Window Of(Call call, Tensor map, long[] kernel)
        {
            static long[] Both(long[]? values, long unset) => values switch
            {
                null => [unset, unset],
                [var columns] => [unset, columns],
                [_, _] => values,
                _ => throw new InvalidDataException("its window does not fit its input"),
            };

            long[]? pads = call.Integers("pads");
            var window = new Window(
                Both(kernel, 1), Both(call.Integers("strides"), 1), Both(call.Integers("dilations"), 1),
                Both(pads?[..(pads.Length / 2)], 0), Both(pads?[(pads.Length / 2)..], 0));
            if (window.Kernel.Concat(window.Strides).Concat(window.Dilations).Append(call.Integer("group", 1)).Any(
                size => size is < 1 or > 1 << 20))
            {
                throw new InvalidDataException("its window is empty or endless");
            }

            if (call.Text("auto_pad", "NOTSET") is var padding and ("SAME_UPPER" or "SAME_LOWER"))
            {
                for (int axis = 0; axis < 2; axis++)
                {
                    long size = map.size(2 + axis), lastStart = (size - 1) / window.Strides[axis] * window.Strides[axis];
                    long lacking = Math.Max(0, lastStart + (window.Kernel[axis] - 1) * window.Dilations[axis] + 1 - size);
                    window.Before[axis] = (lacking + (padding == "SAME_LOWER" ? 1 : 0)) / 2;
                    window.After[axis] = lacking - window.Before[axis];
                }
            }

            call.Allowed([.. map.shape[..2], .. window.Padded(map)]);
            return window;
        }

        public void CheckOutput(Call call, Tensor map, long channels) =>
            call.Allowed([map.size(0), channels, .. Padded(map).Zip(Strides, (size, stride) => size / stride)]);

        public Tensor Pad(Tensor map, double value) =>
            pad(map, [Before[1], After[1], Before[0], After[0]], PaddingModes.Constant, value);

        private long[] Padded(Tensor map) => [map.size(2) + Before[0] + After[0], map.size(3) + Before[1] + After[1]];
    }
}
