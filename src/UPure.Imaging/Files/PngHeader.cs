using SkiaSharp;
using static System.Buffers.Binary.BinaryPrimitives;

namespace UPure.Imaging;

/// <summary>What a PNG says of itself and Skia does not pass on.</summary>
internal readonly record struct PngHeader(
    long Width, long Height, int ColourType, bool Deep, bool Interlaced, bool Animated, SKEncodedOrigin Origin)
{
    private const int OrientationTag = 0x0112;

    public static ReadOnlySpan<byte> Signature => [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];

    public bool Grey => ColourType is 0 or 4;

    public bool Palette => ColourType == 3;

    /// <summary>For each pixel, unless there is a palette.</summary>
    public int Samples => (Grey ? 1 : 3) + (ColourType >= 4 ? 1 : 0);

    public ImageShape Shape =>
        new Orientation(Origin, (int)Math.Min(Width, int.MaxValue), (int)Math.Min(Height, int.MaxValue)).Upright(Grey ? 1 : 3);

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
            ColourType: file[25],
            Deep: file[24] == 16 && file[25] is 0 or 2 or 4 or 6,
            Interlaced: file[28] == 1,
            Animated: frames.Length >= 4 && ReadUInt32BigEndian(frames) > 1,
            OriginOf(FindChunk(file, "eXIf"u8)));
    }

    /// <summary>The content of all chunks of a type.</summary>
    public static MemoryStream Joined(ReadOnlySpan<byte> file, ReadOnlySpan<byte> type)
    {
        var joined = new MemoryStream();
        for (var rest = file[Signature.Length..]; !rest.IsEmpty;)
        {
            joined.Write(NextChunk(ref rest, type));
        }

        joined.Position = 0;
        return joined;
    }

    private static ReadOnlySpan<byte> FindChunk(ReadOnlySpan<byte> file, ReadOnlySpan<byte> type)
    {
        var rest = file[Signature.Length..];
        return NextChunk(ref rest, type);
    }

    private static ReadOnlySpan<byte> NextChunk(scoped ref ReadOnlySpan<byte> rest, scoped ReadOnlySpan<byte> type)
    {
        while (rest.Length >= 12 && ReadUInt32BigEndian(rest) is var length && length <= rest.Length - 12)
        {
            var chunk = rest;
            rest = rest[(12 + (int)length)..];
            if (chunk[4..].StartsWith(type))
            {
                return chunk.Slice(8, (int)length);
            }
        }

        return rest = [];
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
