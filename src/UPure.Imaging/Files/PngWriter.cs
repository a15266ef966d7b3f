using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>
/// Writes PNG row by row from planes. Skia cannot write grey with alpha, and needs an interleaved copy of the image.
/// </summary>
internal static class PngWriter
{
    private const int ChunkBytes = 1 << 16;
    private const byte UpFilter = 2;

    // Higher levels take several times as long and save a few percent on photographs.
    private static readonly ZLibCompressionOptions Compression = new() { CompressionLevel = 2 };

    public static void Write(Picture picture, Stream output) =>
        Write(picture.Shape, picture.Alpha is not null, 8, (row, line) => Interleave(picture, row, line), output);

    /// <summary>In 16 bits. PNG has no other white than 65,535, so the values of a file that has one are scaled.</summary>
    public static byte[] Encode(Raster raster)
    {
        ushort[] values = Array.ConvertAll(raster.Values, value => (ushort)Math.Round((double)value / raster.White * ushort.MaxValue));
        var full = new Raster(raster.Shape, values, ushort.MaxValue);
        using var output = new MemoryStream();
        Write(full.Shape, full.Planes > full.Shape.Channels, 16, (row, line) => full.Interleave(row, line, bigEndian: true), output);
        return output.ToArray();
    }

    private static void Write(ImageShape shape, bool alpha, int bits, Action<int, Span<byte>> fillRow, Stream output)
    {
        Span<byte> header = stackalloc byte[13];
        BinaryPrimitives.WriteInt32BigEndian(header, shape.Width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], shape.Height);
        header[8] = (byte)bits;
        header[9] = (byte)((shape.Channels == 3 ? 2 : 0) | (alpha ? 4 : 0));
        output.Write(PngHeader.Signature);
        WriteChunk(output, "IHDR"u8, header);
        WritePixels(shape.Height, shape.Width * (shape.Channels + (alpha ? 1 : 0)) * bits / 8, fillRow, output);
        WriteChunk(output, "IEND"u8, []);
    }

    private static void WritePixels(int rows, int length, Action<int, Span<byte>> fillRow, Stream output)
    {
        byte[] above = new byte[length], current = new byte[length], filtered = new byte[1 + length];
        filtered[0] = UpFilter;
        using var pending = new MemoryStream();
        using (var zlib = new ZLibStream(pending, Compression, leaveOpen: true))
        {
            for (int row = 0; row < rows; row++)
            {
                fillRow(row, current);
                TensorPrimitives.Subtract<byte>(current, above, filtered.AsSpan(1));
                zlib.Write(filtered);
                (above, current) = (current, above);
                if (pending.Length >= ChunkBytes)
                {
                    WritePending();
                }
            }
        }

        WritePending();

        void WritePending()
        {
            WriteChunk(output, "IDAT"u8, pending.GetBuffer().AsSpan(0, (int)pending.Length));
            pending.SetLength(0);
        }
    }

    private static void Interleave(Picture picture, int row, Span<byte> line)
    {
        var shape = picture.Shape;
        int samples = line.Length / shape.Width;
        for (int channel = 0; channel < samples; channel++)
        {
            var plane = channel < shape.Channels ? picture.Pixels.AsSpan(channel * shape.PlaneSize) : picture.Alpha;
            var source = plane.Slice(row * shape.Width, shape.Width);
            for (int column = 0; column < source.Length; column++)
            {
                line[column * samples + channel] = source[column];
            }
        }
    }

    private static void WriteChunk(Stream output, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        var crc = new Crc32();
        crc.Append(type);
        crc.Append(data);
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Length);
        output.Write(number);
        output.Write(type);
        output.Write(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, crc.GetCurrentHashAsUInt32());
        output.Write(number);
    }
}
