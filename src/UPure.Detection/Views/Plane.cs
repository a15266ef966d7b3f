using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>One byte for each pixel, with room at the end for a vector that starts at the last.</summary>
internal sealed class Plane(int height, int width)
{
    private const int Slack = 64;

    public int Height => height;

    public int Width => width;

    public byte[] Values { get; } = new byte[height * width + Slack];

    public byte this[int row, int column] => Values[row * width + column];

    /// <summary>By Rec. 601, as JPEG keeps it.</summary>
    public static Plane Luma(Picture picture)
    {
        var luma = new Plane(picture.Shape.Height, picture.Shape.Width);
        int size = picture.Shape.PlaneSize, step = picture.Shape.Channels == 3 ? size : 0;
        ReadOnlySpan<byte> pixels = picture.Pixels;

        // The last vector overlaps the one before it.
        for (int next = 0; next < size; next += 16)
        {
            int at = Math.Min(next, size - 16);
            var (red, green, blue) = (Bytes.Load(pixels, at), Bytes.Load(pixels, at + step), Bytes.Load(pixels, at + 2 * step));
            var lower = Mix(Vector128.WidenLower(red), Vector128.WidenLower(green), Vector128.WidenLower(blue));
            var upper = Mix(Vector128.WidenUpper(red), Vector128.WidenUpper(green), Vector128.WidenUpper(blue));
            Vector128.Narrow(lower, upper).CopyTo(luma.Values, at);
        }

        return luma;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<ushort> Mix(Vector128<ushort> red, Vector128<ushort> green, Vector128<ushort> blue) =>
            (red * 77 + green * 150 + blue * 29 + Vector128.Create((ushort)128)) >> 8;
    }

    /// <summary>Red against green and blue, around mid-grey.</summary>
    public static Plane Redness(Picture picture)
    {
        var redness = new Plane(picture.Shape.Height, picture.Shape.Width);
        int size = picture.Shape.PlaneSize, step = picture.Shape.Channels == 3 ? size : 0;
        ReadOnlySpan<byte> pixels = picture.Pixels;
        for (int next = 0; next < size; next += 16)
        {
            int at = Math.Min(next, size - 16);
            var cyan = Bytes.Mean(Bytes.Load(pixels, at + step), Bytes.Load(pixels, at + 2 * step));
            Bytes.Mean(Bytes.Load(pixels, at), ~cyan).CopyTo(redness.Values, at);
        }

        return redness;
    }

    /// <summary>See <see cref="Bytes.Twist"/>.</summary>
    public Plane Twists()
    {
        var twists = new Plane(height, width);
        for (int at = 0; at < (height - 1) * width; at += 16)
        {
            Bytes.Twist(Values, at, width).CopyTo(twists.Values, at);
        }

        return twists;
    }

    public ReadOnlySpan<byte> Row(int row) => Values.AsSpan(row * width, width);
}
