using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>The operators that take or set parts of a tensor.</summary>
internal static class Indexing
{
    /// <summary>Indices that count from the start alone.</summary>
    public static Tensor Places(Tensor indices, long size) => where(indices.lt(0), indices + size, indices).to(ScalarType.Int64);

    public static Tensor Slice(Call call)
    {
        long[] starts = call.Integers("starts", 1)!, ends = call.Integers("ends", 2)!;
        long[]? axes = call.Integers("axes", 3), steps = call.Integers(4);
        var part = call[0];
        for (int place = 0; place < starts.Length; place++)
        {
            int axis = Call.AxisOf(axes?[place] ?? place, part.Dimensions);
            long size = part.size(axis), step = steps?[place] ?? 1;
            long Within(long index, long least, long most) =>
                Math.Clamp(index < 0 ? index + size : index, least, Math.Max(least, most));

            part = step > 0
                ? part.slice(axis, Within(starts[place], 0, size), Within(ends[place], 0, size), step)
                : part.flip(axis).slice(
                    axis, size - 1 - Within(starts[place], 0, size - 1), size - 1 - Within(ends[place], -1, size - 1), -step);
        }

        return part;
    }

    public static Tensor Gather(Call call)
    {
        int axis = call.Axis(0);
        if (call.Values[1] is Tensor { Dimensions: 0 })
        {
            return call[0].select(axis, call.Integers(1)![0]);
        }

        long[] shape = call.Allowed([.. call[0].shape[..axis], .. call[1].shape, .. call[0].shape[(axis + 1)..]]);
        return call[0].index_select(axis, Places(call[1], call[0].size(axis)).reshape(-1)).reshape(shape);
    }

    public static Tensor GatherPoints(Call call)
    {
        long[] shape = call.Integer("batch_dims", 0) == 0
            ? call.Allowed([.. call[1].shape[..^1], .. call[0].shape[(int)call[1].shape[^1]..]])
            : throw Call.Lacks("GatherND with batch_dims");
        var (rows, places) = Points(call[0], call[1]);
        return rows.index_select(0, places).reshape(shape);
    }

    public static Tensor ScatterPoints(Call call)
    {
        var (rows, places) = call.Text("reduction", "none") == "none"
            ? Points(call[0], call[1])
            : throw Call.Lacks("ScatterND with a reduction");
        return rows.index_copy(0, places, call.Weight(2)!.reshape(places.size(0), rows.size(1))).reshape(call[0].shape);
    }

    /// <summary>The values with a row for each point that the indices could name, and the rows that they do name.</summary>
    private static (Tensor Rows, Tensor Places) Points(Tensor values, Tensor indices)
    {
        int depth = (int)indices.shape[^1];
        var points = indices.reshape(-1, depth);
        var places = zeros(points.size(0), ScalarType.Int64, indices.device);
        for (int axis = 0; axis < depth; axis++)
        {
            places = places * values.size(axis) + Places(points.select(1, axis), values.size(axis));
        }

        return (Layouts.AsMatrix(values, depth), places);
    }
}
