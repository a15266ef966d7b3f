using SkiaSharp;
using static System.Buffers.Binary.BinaryPrimitives;

namespace UPure.Imaging;

/// <summary>What a PNG says of itself and Skia does not pass on.</summary>
internal readonly record struct PngHeader(long Width, long Height, bool Grey, bool Palette, bool Animated, SKEncodedOrigin Origin)
{
    private const int OrientationTag = 0x0112;

    public static ReadOnlySpan<byte> Signature => [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>Null if the bytes are no PNG.</summary>
    public static PngHeader? Parse(ReadOnlySpan<byte> file)
    {
        if (file.Length < 33 || !file.StartsWith(Signature) || !file[12..].StartsWith("IHDR"u8))
        {
            return null;
        }

        var frames = FindChunk(file, "acTL"u8);
        return new(
            ReadUInt32BigEndian(file[16..]),
            ReadUInt32BigEndian(file[20..]),
            Grey: file[25] is 0 or 4,
            Palette: file[25] == 3,
            Animated: frames.Length >= 4 && ReadUInt32BigEndian(frames) > 1,
            OriginOf(FindChunk(file, "eXIf"u8)));
    }

    private static ReadOnlySpan<byte> FindChunk(ReadOnlySpan<byte> file, ReadOnlySpan<byte> type)
    {
        var rest = file[Signature.Length..];
        while (rest.Length >= 12 && ReadUInt32BigEndian(rest) is var length && length <= rest.Length - 12)
        {
            if (rest[4..].StartsWith(type))
            {
                return rest.Slice(8, (int)length);
            }

            rest = rest[(12 + (int)length)..];
        }

        return [];
    }

    private static SKEncodedOrigin OriginOf(ReadOnlySpan<byte> exif)
    {
        bool little = exif.StartsWith("II"u8);
        long folder = exif.Length < 8 ? exif.Length : little ? ReadUInt32LittleEndian(exif[4..]) : ReadUInt32BigEndian(exif[4..]);
        long end = folder + 2 > exif.Length ? 0 : Math.Min(exif.Length, folder + 2 + 12 * Short(exif, folder));
        for (long entry = folder + 2; entry + 12 <= end; entry += 12)
        {
            if (Short(exif, entry) == OrientationTag && Short(exif, entry + 8) is >= 1 and <= 8 and var origin)
            {
                return (SKEncodedOrigin)origin;
            }
        }

        return SKEncodedOrigin.TopLeft;

        int Short(ReadOnlySpan<byte> bytes, long at) =>
            little ? ReadUInt16LittleEndian(bytes[(int)at..]) : ReadUInt16BigEndian(bytes[(int)at..]);
    }
}
