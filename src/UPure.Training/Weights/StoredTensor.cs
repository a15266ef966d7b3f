using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>A tensor in a file. Its values are touched only when it is loaded.</summary>
/// <param name="Type">Null for a type that is not read.</param>
/// <param name="Shape">Its sizes.</param>
/// <param name="Storage">The little-endian values that it is a view of.</param>
internal sealed record StoredTensor(ScalarType? Type, long[] Shape, Lazy<ReadOnlyMemory<byte>> Storage)
{
    private static readonly (ScalarType Type, string Safetensors, string Torch)[] Types =
    [
        (ScalarType.Float32, "F32", "torch.FloatStorage"),
        (ScalarType.Float64, "F64", "torch.DoubleStorage"),
        (ScalarType.Float16, "F16", "torch.HalfStorage"),
        (ScalarType.BFloat16, "BF16", "torch.BFloat16Storage"),
        (ScalarType.Int64, "I64", "torch.LongStorage"),
        (ScalarType.Int32, "I32", "torch.IntStorage"),
        (ScalarType.Int16, "I16", "torch.ShortStorage"),
        (ScalarType.Int8, "I8", "torch.CharStorage"),
        (ScalarType.Byte, "U8", "torch.ByteStorage"),
        (ScalarType.Bool, "BOOL", "torch.BoolStorage"),
    ];

    /// <summary>In values; null if they lie row after row.</summary>
    public long[]? Strides { get; init; }

    /// <summary>In values.</summary>
    public long Offset { get; init; }

    public string SafetensorsType => Types.First(known => known.Type == Type).Safetensors;

    /// <summary>By the name that a file gives its type. Torch cannot compute in 8-bit floats here, so they are widened.</summary>
    public static StoredTensor Of(string? type, long[] shape, Lazy<ReadOnlyMemory<byte>> storage)
    {
        Func<byte, float>? widen = type switch
        {
            "F8_E5M2" or "torch.float8_e5m2" => bits => (float)BitConverter.UInt16BitsToHalf((ushort)(bits << 8)),

            // The same bits as a half have one more bit of exponent, and its bias is larger by 8.
            "F8_E4M3" or "torch.float8_e4m3fn" => bits => (bits & 0x7F) == 0x7F
                ? float.NaN
                : 256 * (float)BitConverter.UInt16BitsToHalf((ushort)((bits & 0x80) << 8 | (bits & 0x7F) << 7)),
            _ => null,
        };
        return widen is null
            ? new(TypeNamed(type), shape, storage)
            : new(ScalarType.Float32, shape,
                new(() => MemoryMarshal.AsBytes<float>([.. storage.Value.ToArray().Select(widen)]).ToArray()));
    }

    public static ScalarType? TypeNamed(string? name) =>
        Types.Where(known => known.Safetensors == name || known.Torch == name?.Replace("torch.cuda.", "torch.")).Select(
            known => (ScalarType?)known.Type)
            .FirstOrDefault();

    public static int BytesOf(ScalarType? type) => type switch
    {
        ScalarType.Float64 or ScalarType.Int64 => 8,
        ScalarType.Float32 or ScalarType.Int32 => 4,
        ScalarType.Float16 or ScalarType.BFloat16 or ScalarType.Int16 => 2,
        null => throw new InvalidDataException("it has tensors that are neither real nor whole numbers, such as quantised ones"),
        _ => 1,
    };

    public Tensor Load()
    {
        var bytes = Storage.Value.Span;
        long count = bytes.Length / BytesOf(Type);
        long[] strides = Strides ?? [.. Shape.Select((_, axis) => Shape.Skip(axis + 1).Aggregate(1L, (all, size) => all * size))];
        double last = Offset + Shape.Zip(strides, (size, stride) => (size - 1.0) * stride).Sum();
        if (strides.Length != Shape.Length || strides.Append(Offset).Min() < 0 || (last >= count && !Shape.Contains(0)))
        {
            throw new InvalidDataException("a tensor reaches beyond its values");
        }

        using var flat = empty([count], Type!.Value);
        bytes[..flat.bytes.Length].CopyTo(flat.bytes);
        return flat.as_strided(Shape, strides, Offset);
    }
}
