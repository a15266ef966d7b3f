using System.Runtime.InteropServices;

namespace UPure.Pools;

/// <summary>One of NumPy's types of number.</summary>
internal readonly record struct Numbers(char Kind, int Size, bool BigEndian)
{
    public static Numbers Bytes { get; } = new('u', 1, false);

    public static Numbers? Of(ArrayHeader header) =>
        (header.Kind, header.Size) is ('u' or 'i', 1 or 2 or 4 or 8) or ('f', 2 or 4 or 8) or ('b', 1)
            ? new(header.Kind, header.Size, header.BigEndian && header.Size > 1)
            : null;

    public double Read(ReadOnlySpan<byte> values, int index)
    {
        ulong bits = 0;
        var bytes = MemoryMarshal.AsBytes(new Span<ulong>(ref bits))[..Size];
        values.Slice(index * Size, Size).CopyTo(bytes);
        if (BigEndian)
        {
            bytes.Reverse();
        }

        return (Kind, Size) switch
        {
            ('f', 2) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', _) => BitConverter.UInt64BitsToDouble(bits),
            ('i', _) => (long)bits << (64 - 8 * Size) >> (64 - 8 * Size),
            _ => bits,
        };
    }

    public void Write(Span<byte> values, int index, double value)
    {
        ulong bits = (Kind, Size) switch
        {
            ('f', 2) => BitConverter.HalfToUInt16Bits((Half)value),
            ('f', 4) => BitConverter.SingleToUInt32Bits((float)value),
            ('f', _) => BitConverter.DoubleToUInt64Bits(value),
            _ => (ulong)(long)Math.Round(value),
        };
        var bytes = MemoryMarshal.AsBytes(new Span<ulong>(ref bits))[..Size];
        if (BigEndian)
        {
            bytes.Reverse();
        }

        bytes.CopyTo(values[(index * Size)..]);
    }
}
