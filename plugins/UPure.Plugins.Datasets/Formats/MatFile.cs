using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>Streams the numeric arrays of a MATLAB level 5 file, compressed or not.</summary>
internal static class MatFile
{
    private const int HeaderBytes = 128, TagBytes = 8, MaxFieldBytes = 1024;
    private const uint Matrix = 14, Compressed = 15, ComplexFlag = 0x800;

    /// <summary>Calls <paramref name="visit"/> for each real numeric array. It may leave the array's data unread.</summary>
    public static void Read(PoolFile file, Stream stream, Action<MatArray> visit)
    {
        byte[] header = stream.ReadBytes(HeaderBytes);
        if (header[^4..] is not [0, 1, (byte)'I', (byte)'M'])
        {
            throw new InputException(
                $"{file.Location} is not a little-endian MAT file of level 5. " +
                "Download it again, or save it from MATLAB with -v7, not -v7.3.");
        }

        for (long position = HeaderBytes; position < file.Length;)
        {
            var element = ReadElement(stream);
            if (element.Type == Compressed)
            {
                using var content = new ZLibStream(element.Data, CompressionMode.Decompress, leaveOpen: true);
                ReadVariable(ReadElement(content), visit);
                content.ExpectEnd();
                element.Data.CopyTo(Stream.Null);
            }
            else
            {
                ReadVariable(element, visit);
            }

            position += TagBytes + element.Length;
        }
    }

    private static void ReadVariable(MatElement variable, Action<MatArray> visit)
    {
        byte[] flags = variable.Type == Matrix
            ? ReadField(variable.Data)
            : throw new InvalidDataException("A variable is not an array.");

        // Classes 6 to 15 are the numeric ones.
        if (flags is [>= 6 and <= 15, _, _, _, ..] && (BitConverter.ToUInt32(flags) & ComplexFlag) == 0)
        {
            int[] dimensions = MemoryMarshal.Cast<byte, int>(ReadField(variable.Data)).ToArray();
            string name = Encoding.Latin1.GetString(ReadField(variable.Data));
            visit(new(name, dimensions, ReadElement(variable.Data)));
        }

        variable.Data.CopyTo(Stream.Null);
    }

    private static byte[] ReadField(Stream stream)
    {
        var field = ReadElement(stream);
        byte[] bytes = field.Length <= MaxFieldBytes
            ? field.Data.ReadBytes((int)field.Length)
            : throw new InvalidDataException("An array's header is too long.");
        stream.ReadBytes(field.Padding);
        return bytes;
    }

    private static MatElement ReadElement(Stream stream)
    {
        byte[] tag = stream.ReadBytes(TagBytes);
        uint type = BitConverter.ToUInt32(tag), length = BitConverter.ToUInt32(tag, 4);

        // Up to four bytes may be packed into the tag itself, with their count in the upper half of the type.
        return (type >> 16) switch
        {
            0 => new(type, length, stream.Slice(length), (int)(-length & 7)),
            <= 4 and var packed => new(type & 0xFFFF, packed, new MemoryStream(tag, 4, (int)packed), 0),
            _ => throw new InvalidDataException("An element's tag is not valid."),
        };
    }
}

internal sealed record MatElement(uint Type, long Length, Stream Data, int Padding);

/// <summary>A numeric array, column-major. MATLAB stores it in the narrowest type that holds its values.</summary>
internal sealed record MatArray(string Name, int[] Dimensions, MatElement Values)
{
    public bool IsBytes => Values.Type == 2;

    public IEnumerable<double> Numbers()
    {
        (int Size, Func<byte[], double> Convert) type = Values.Type switch
        {
            1 => (1, bytes => (sbyte)bytes[0]),
            2 => (1, bytes => bytes[0]),
            3 => (2, bytes => BitConverter.ToInt16(bytes)),
            4 => (2, bytes => BitConverter.ToUInt16(bytes)),
            5 => (4, bytes => BitConverter.ToInt32(bytes)),
            6 => (4, bytes => BitConverter.ToUInt32(bytes)),
            7 => (4, bytes => BitConverter.ToSingle(bytes)),
            9 => (8, bytes => BitConverter.ToDouble(bytes)),
            12 => (8, bytes => BitConverter.ToInt64(bytes)),
            13 => (8, bytes => BitConverter.ToUInt64(bytes)),
            _ => throw new InvalidDataException($"Its {Name} is not stored as numbers."),
        };
        for (long index = 0; index < Values.Length / type.Size; index++)
        {
            yield return type.Convert(Values.Data.ReadBytes(type.Size));
        }
    }
}
