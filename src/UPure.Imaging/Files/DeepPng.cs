using System.IO.Compression;

namespace UPure.Imaging;

/// <summary>Reads PNG with 16 bits a sample, of which Skia gives the high byte only.</summary>
internal static class DeepPng
{
    private static readonly Pass[] Whole = [new(0, 0, 1, 1)];

    private static readonly Pass[] Adam7 =
        [new(0, 0, 8, 8), new(4, 0, 8, 8), new(0, 4, 4, 8), new(2, 0, 4, 4), new(0, 2, 2, 4), new(1, 0, 2, 2), new(0, 1, 1, 2)];

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    /// <exception cref="EndOfStreamException">It is cut short.</exception>
    public static Raster Read(ReadOnlySpan<byte> file, PngHeader header)
    {
        var (width, height, samples) = ((int)header.Width, (int)header.Height, header.Samples);
        using var zlib = new ZLibStream(PngHeader.Joined(file, "IDAT"u8), CompressionMode.Decompress);
        ushort[] values = new ushort[samples * width * height];
        foreach (var (left, top, across, down) in header.Interlaced ? Adam7 : Whole)
        {
            int columns = (width - left + across - 1) / across;
            byte[] above = new byte[2 * samples * columns], line = new byte[above.Length];
            for (int row = top; row < height && columns > 0; row += down)
            {
                int filter = zlib.ReadByte();
                zlib.ReadExactly(line);
                Unfilter(filter, line, above, 2 * samples);
                for (int at = 0; at < samples * columns; at++)
                {
                    values[samples * (row * width + left + at / samples * across) + at % samples] =
                        (ushort)((line[2 * at] << 8) | line[2 * at + 1]);
                }

                (above, line) = (line, above);
            }
        }

        return values.Length > 0
            ? Raster.OfInterleaved(values, new(header.Origin, width, height), ushort.MaxValue)
            : throw new InvalidDataException();
    }

    private static void Unfilter(int filter, byte[] line, byte[] above, int pixelBytes)
    {
        for (int at = 0; at < line.Length; at++)
        {
            int up = above[at];
            var (left, corner) = at < pixelBytes ? (0, 0) : (line[at - pixelBytes], above[at - pixelBytes]);
            int fromLeft = Math.Abs(up - corner), fromUp = Math.Abs(left - corner), fromCorner = Math.Abs(left + up - 2 * corner);
            line[at] += (byte)(filter switch
            {
                0 => 0,
                1 => left,
                2 => up,
                3 => (left + up) / 2,
                4 => fromLeft <= Math.Min(fromUp, fromCorner) ? left : fromUp <= fromCorner ? up : corner,
                _ => throw new InvalidDataException(),
            });
        }
    }

    private readonly record struct Pass(int Left, int Top, int Across, int Down);
}
