using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace UPure.Imaging;

/// <summary>
/// Writes PNG row by row from planes. Skia cannot write grey with alpha, and needs an interleaved copy of the image.
/// </summary>
internal static class PngWriter
{
    private const byte PaethFilter = 4;

    // A small image is one band, and goes to zlib: the table of codes that FastDeflate writes would be much of its file.
    private const int BandBytes = 1 << 17, SmallBytes = 1 << 14;

    private static readonly ZLibCompressionOptions Compression = new() { CompressionLevel = 2 };

    public static void Write(Picture picture, Stream output) =>
        Write(picture.Shape, picture.Alpha is not null, 8, (row, line) => Interleave(picture, row, line), output);

    /// <summary>In 16 bits. PNG has no other white than 65,535, so the values of a file that has one are scaled.</summary>
    public static byte[] Encode(Raster raster)
    {
        ushort Scaled(ushort value) => (ushort)Math.Round((double)value / raster.White * ushort.MaxValue);
        var full = new Raster(raster.Shape, Array.ConvertAll(raster.Values, Scaled), ushort.MaxValue);
        bool alpha = full.Planes > full.Shape.Channels;
        using var output = new MemoryStream();
        Write(full.Shape, alpha, 16, (row, line) => full.Interleave(row, line, bigEndian: true), output);
        return output.ToArray();
    }

    /// <summary>A PNG with a further chunk after its header.</summary>
    public static byte[] WithChunk(byte[] png, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        const int HeaderEnd = 33;
        using var chunk = new MemoryStream();
        WriteChunk(chunk, type, data);
        return [.. png[..HeaderEnd], .. chunk.ToArray(), .. png[HeaderEnd..]];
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
        WritePixels(shape, (shape.Channels + (alpha ? 1 : 0)) * bits / 8, fillRow, output);
        WriteChunk(output, "IEND"u8, []);
    }

    private static void WritePixels(ImageShape shape, int pixelBytes, Action<int, Span<byte>> fillRow, Stream output)
    {
        // A row has a black pixel before it, and room after it for a last vector.
        int length = shape.Width * pixelBytes, band = Math.Clamp(BandBytes / (1 + length), 1, shape.Height);
        byte[] above = new byte[pixelBytes + length + Vector<byte>.Count], current = new byte[above.Length];
        byte[] filtered = ArrayPool<byte>.Shared.Rent(band * (1 + length) + Vector<byte>.Count);
        using var pending = new MemoryStream();
        var deflate = (long)length * shape.Height < SmallBytes ? null : new FastDeflate(pending);
        for (int top = 0; top < shape.Height; top += band)
        {
            int rows = Math.Min(band, shape.Height - top);
            for (int row = 0; row < rows; row++)
            {
                fillRow(top + row, current.AsSpan(pixelBytes, length));
                filtered[row * (1 + length)] = PaethFilter;
                Filter(current, above, pixelBytes, length, filtered.AsSpan(row * (1 + length) + 1));
                (above, current) = (current, above);
            }

            using (var zlib = deflate is null ? new ZLibStream(pending, Compression, leaveOpen: true) : null)
            {
                zlib?.Write(filtered, 0, rows * (1 + length));
                deflate?.Write(filtered.AsSpan(0, rows * (1 + length)), last: top + rows == shape.Height);
            }

            WriteChunk(output, "IDAT"u8, pending.GetBuffer().AsSpan(0, (int)pending.Length));
            pending.SetLength(0);
        }

        ArrayPool<byte>.Shared.Return(filtered);
    }

    /// <summary>Paeth's: each byte less the one of its three neighbours that is nearest to left + up − corner.</summary>
    private static void Filter(ReadOnlySpan<byte> line, ReadOnlySpan<byte> above, int pixelBytes, int length, Span<byte> filtered)
    {
        static Vector<byte> Distance(Vector<byte> one, Vector<byte> other) => Vector.Max(one, other) - Vector.Min(one, other);
        for (int at = 0; at < length; at += Vector<byte>.Count)
        {
            Vector<byte> left = new(line[at..]), up = new(above[(at + pixelBytes)..]), corner = new(above[at..]);
            Vector<byte> fromLeft = Distance(up, corner), fromUp = Distance(left, corner);

            // The corner is nearest only if it lies between the other two.
            var fromCorner = Distance(fromLeft, fromUp) | ~(Vector.LessThan(left, corner) ^ Vector.LessThan(up, corner));
            var nearest = Vector.ConditionalSelect(
                Vector.LessThanOrEqual(fromLeft, Vector.Min(fromUp, fromCorner)),
                left,
                Vector.ConditionalSelect(Vector.LessThanOrEqual(fromUp, fromCorner), up, corner));
            (new Vector<byte>(line[(at + pixelBytes)..]) - nearest).CopyTo(filtered[at..]);
        }
    }

    private static void Interleave(Picture picture, int row, Span<byte> line)
    {
        var shape = picture.Shape;
        int samples = line.Length / shape.Width, done = 0;
        ReadOnlySpan<byte> Plane(int channel) =>
            (channel < shape.Channels ? picture.Pixels.AsSpan(channel * shape.PlaneSize) : picture.Alpha)
                .Slice(row * shape.Width, shape.Width);
        if (samples == 3)
        {
            // Four pixels at a time. The vector's last four bytes are written over by the next.
            ReadOnlySpan<uint> red = MemoryMarshal.Cast<byte, uint>(Plane(0)), green = MemoryMarshal.Cast<byte, uint>(Plane(1));
            var blue = MemoryMarshal.Cast<byte, uint>(Plane(2));
            for (int at = 0; at < red.Length - 1; at++, done += 4)
            {
                var planar = Vector128.Create(red[at], green[at], blue[at], 0).AsByte();
                Vector128.Shuffle(planar, Vector128.Create((byte)0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11, 0, 0, 0, 0))
                    .CopyTo(line[(12 * at)..]);
            }
        }

        for (int channel = 0; channel < samples; channel++)
        {
            var source = Plane(channel);
            for (int column = done; column < source.Length; column++)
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
