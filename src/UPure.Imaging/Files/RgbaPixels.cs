using System.Numerics;
using System.Runtime.InteropServices;
using SkiaSharp;

namespace UPure.Imaging;

/// <summary>Interleaved pixels in the order of the file, as the decoder gives them.</summary>
internal readonly ref struct RgbaPixels(ReadOnlySpan<byte> bytes, Orientation orientation)
{
    private readonly ReadOnlySpan<byte> bytes = bytes;

    public bool IsGrey()
    {
        int at = 0;
        while (at < bytes.Length && bytes[at] == bytes[at + 1] && bytes[at] == bytes[at + 2])
        {
            at += 4;
        }

        return at == bytes.Length;
    }

    public Picture ToPicture(int channels, bool mayBeClear)
    {
        var shape = orientation.Upright(channels);
        byte[] pixels = GC.AllocateUninitializedArray<byte>(shape.Size);
        for (int channel = 0; channel < channels; channel++)
        {
            Copy(channel, pixels.AsSpan(channel * shape.PlaneSize, shape.PlaneSize));
        }

        byte[]? alpha = mayBeClear ? new byte[shape.PlaneSize] : null;
        if (alpha is not null)
        {
            Copy(3, alpha);
        }

        return new Picture(shape, pixels, alpha.AsSpan().ContainsAnyExcept(byte.MaxValue) ? alpha : null);
    }

    private void Copy(int channel, Span<byte> plane)
    {
        if (orientation.Origin != SKEncodedOrigin.TopLeft)
        {
            orientation.CopyUpright(bytes[channel..], 4, plane);
            return;
        }

        var source = MemoryMarshal.Cast<byte, Vector<uint>>(bytes);
        var target = MemoryMarshal.Cast<byte, Vector<byte>>(plane);
        int shift = 8 * channel;
        for (int at = 0; at < target.Length; at++)
        {
            target[at] = Vector.Narrow(
                Vector.Narrow(source[4 * at] >> shift, source[4 * at + 1] >> shift),
                Vector.Narrow(source[4 * at + 2] >> shift, source[4 * at + 3] >> shift));
        }

        for (int at = target.Length * Vector<byte>.Count; at < plane.Length; at++)
        {
            plane[at] = bytes[4 * at + channel];
        }
    }
}
