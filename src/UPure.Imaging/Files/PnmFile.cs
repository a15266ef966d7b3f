using System.Buffers;
using System.Text;
using SkiaSharp;

namespace UPure.Imaging;

/// <summary>Netpbm's PBM, PGM and PPM, as text (P1 to P3) or binary (P4 to P6).</summary>
internal static class PnmFile
{
    private static readonly SearchValues<byte> DigitsAndSpace = SearchValues.Create(" \t\r\n0123456789"u8);

    /// <summary>Stricter than the format, so that a caption such as "P1 at the start" is not taken for an image.</summary>
    public static bool HasSignature(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', >= (byte)'1' and <= (byte)'6', var space, ..] && IsSpace(space)
        && start[3..Math.Min(9, start.Length)] is var next
        && (next.TrimStart("\r\n "u8).StartsWith((byte)'#')
            || (next.Length > 2 && !next[..^1].ContainsAnyExcept(DigitsAndSpace))
            || (start[1] > '3' && next is [>= (byte)'1' and <= (byte)'9', (byte)' ', >= (byte)'1' and <= (byte)'9', ..]));

    public static ImageShape ShapeOf(ReadOnlySpan<byte> file)
    {
        int at = 2;
        return ShapeOf(file, ref at);
    }

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    public static Raster Read(ReadOnlySpan<byte> file)
    {
        var (at, binary, bilevel) = (2, file[1] > '3', file[1] is (byte)'1' or (byte)'4');
        var shape = ShapeOf(file, ref at);
        int white = bilevel ? 1 : Number(file, ref at), size = white > byte.MaxValue ? 2 : 1, rowBytes = (shape.Width + 7) / 8;
        long needed = binary && bilevel ? (long)rowBytes * shape.Height : (long)shape.Size * (binary ? size : 1);
        if (white is < 1 or > ushort.MaxValue || shape.Size == 0 || file.Length - at - 1 < needed)
        {
            throw new InvalidDataException();
        }

        var body = file[(at + 1)..];
        ushort[] samples = new ushort[shape.Size];
        for (int index = 0; index < samples.Length; index++)
        {
            int value = !binary ? Number(file, ref at, bilevel ? 1 : 9)
                : bilevel ? (body[index / shape.Width * rowBytes + index % shape.Width / 8] >> (7 - index % shape.Width % 8)) & 1
                : size == 2 ? (body[2 * index] << 8) | body[2 * index + 1]
                : body[index];
            samples[index] = (ushort)(bilevel ? 1 - Math.Min(1, value) : Math.Min(value, white));
        }

        var orientation = new Orientation(SKEncodedOrigin.TopLeft, shape.Width, shape.Height);
        return Raster.OfInterleaved(samples, orientation, white) with { Rounds = true };
    }

    public static byte[] Encode(Raster raster)
    {
        var (channels, height, width) = raster.Shape;
        byte[] header = Encoding.ASCII.GetBytes($"P{(channels == 1 ? 5 : 6)}\n{width} {height}\n{raster.White}\n");
        int length = channels * width * (raster.White > byte.MaxValue ? 2 : 1);
        byte[] file = new byte[header.Length + height * length];
        header.CopyTo(file, 0);
        for (int row = 0; row < height; row++)
        {
            raster.Interleave(row, file.AsSpan(header.Length + row * length, length), bigEndian: true);
        }

        return file;
    }

    private static ImageShape ShapeOf(ReadOnlySpan<byte> file, ref int at)
    {
        int width = Number(file, ref at);
        return new(file[1] is (byte)'3' or (byte)'6' ? 3 : 1, Number(file, ref at), width);
    }

    private static bool IsSpace(byte letter) => letter is (byte)' ' or (>= 9 and <= 13);

    private static int Number(ReadOnlySpan<byte> file, ref int at, int mostDigits = 9)
    {
        for (bool comment = false; at < file.Length && (comment || file[at] == '#' || IsSpace(file[at])); at++)
        {
            comment = file[at] == '#' || (comment && file[at] is not ((byte)'\n' or (byte)'\r'));
        }

        int number = 0, start = at;
        while (at < file.Length && at - start < mostDigits && char.IsAsciiDigit((char)file[at]))
        {
            number = 10 * number + file[at++] - '0';
        }

        return at > start ? number : throw new InvalidDataException();
    }
}
