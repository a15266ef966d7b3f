using System.Runtime.InteropServices;
using Google.Protobuf;
using static Onnx.TensorProto.Types;
using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>Between ONNX's tensors and torch's. Every floating-point type becomes float32.</summary>
internal static class TensorProtos
{
    private static readonly Dictionary<DataType, ScalarType> Types = new()
    {
        [DataType.Float] = ScalarType.Float32,
        [DataType.Double] = ScalarType.Float64,
        [DataType.Float16] = ScalarType.Float16,
        [DataType.Bfloat16] = ScalarType.BFloat16,
        [DataType.Int64] = ScalarType.Int64,
        [DataType.Int32] = ScalarType.Int32,
        [DataType.Int16] = ScalarType.Int16,
        [DataType.Int8] = ScalarType.Int8,
        [DataType.Uint8] = ScalarType.Byte,
        [DataType.Bool] = ScalarType.Bool,
    };

    public static bool IsFloating(long type) =>
        (DataType)type is DataType.Float or DataType.Double or DataType.Float16 or DataType.Bfloat16;

    public static ScalarType TypeOf(long type) => IsFloating(type) ? ScalarType.Float32 : StoredType(type);

    public static Tensor ToTensor(this TensorProto stored)
    {
        using var scope = NewDisposeScope();
        var type = StoredType(stored.DataType);
        var flat = (DataType)stored.DataType switch
        {
            _ when !stored.RawData.IsEmpty => Flat(stored.RawData.Span, type),
            DataType.Float => Flat<float>([.. stored.FloatData], type),
            DataType.Double => Flat<double>([.. stored.DoubleData], type),
            DataType.Int64 => Flat<long>([.. stored.Int64Data], type),
            DataType.Float16 or DataType.Bfloat16 => Flat<ushort>([.. stored.Int32Data.Select(bits => (ushort)bits)], type),
            _ => Flat<int>([.. stored.Int32Data], ScalarType.Int32),
        };
        return stored.Dims is { Count: <= Limits.Axes } && stored.Dims.All(size => size >= 0)
            && Limits.CountOf(stored.Dims) == flat.numel()
            ? flat.view([.. stored.Dims]).to(TypeOf(stored.DataType), copy: true).MoveToOuterDisposeScope()
            : throw new InvalidDataException($"the values of its tensor '{stored.Name}' do not fill its shape");
    }

    public static TensorProto ToProto(this Tensor tensor, string name)
    {
        using var scope = NewDisposeScope();
        return new()
        {
            Name = name,
            DataType = (int)Types.First(known => known.Value == tensor.dtype).Key,
            Dims = { tensor.shape },
            RawData = tensor.numel() == 0 ? ByteString.Empty : ByteString.CopyFrom(tensor.detach().cpu().contiguous().bytes),
        };
    }

    public static TensorProto Integers(string name, params long[] values) =>
        new() { Name = name, DataType = (int)DataType.Int64, Dims = { values.Length }, Int64Data = { values } };

    private static ScalarType StoredType(long type) => Types.TryGetValue((DataType)type, out var known)
        ? known
        : throw new InvalidDataException($"it has tensors of the type {(DataType)type}, which is not read");

    private static Tensor Flat<T>(ReadOnlySpan<T> values, ScalarType type)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        var flat = empty([bytes.Length / empty([0], type).ElementSize], type);
        if (flat.numel() > 0)
        {
            bytes[..flat.bytes.Length].CopyTo(flat.bytes);
        }

        return flat;
    }
}
