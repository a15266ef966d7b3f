using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>The planes in which patches are compared.</summary>
internal enum PlaneKind
{
    Luma,
    Redness,
    LumaTwist,
    ColourTwist,
}

/// <summary>One byte for each pixel, with room at the end for a vector that starts at the last.</summary>
internal sealed class Plane(int height, int width)
{
    private const int Slack = 64;

    public int Height => height;

    public int Width => width;

    public byte[] Values { get; } = new byte[height * width + Slack];

    public byte this[int row, int column] => Values[row * width + column];

    public static bool IsTwist(PlaneKind kind) => kind is PlaneKind.LumaTwist or PlaneKind.ColourTwist;

    /// <summary>Whether 255 lies next to 0.</summary>
    public static bool Wraps(PlaneKind kind) => kind == PlaneKind.ColourTwist;

    public static Plane Of(Picture picture, PlaneKind kind) => kind switch
    {
        PlaneKind.Luma => Luma(picture),
        PlaneKind.Redness => Redness(picture),
        PlaneKind.LumaTwist => Luma(picture).SignedTwists(),
        _ => ColourTwists(picture),
    };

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
    private static Plane Redness(Picture picture)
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

    /// <summary>The size of each square's twist; see <see cref="Bytes.Twist"/>.</summary>
    /// <param name="kind">What this plane holds.</param>
    public Plane Busyness(PlaneKind kind)
    {
        var twists = new Plane(height, width);
        bool holdsTwists = IsTwist(kind);
        for (int at = 0; at < (height - 1) * width; at += 16)
        {
            var sizes = holdsTwists ? Bytes.Gap(Bytes.Load(Values, at), Vector128.Create((byte)128))
                : Bytes.Twist(Values, at, width);
            sizes.CopyTo(twists.Values, at);
        }

        return twists;
    }

    public ReadOnlySpan<byte> Row(int row) => Values.AsSpan(row * width, width);

    // The twists of red less green around mid-grey, in arithmetic that wraps. They are nearly 0 in a picture, so they show a
    // patch that was blended in, or added in bytes, whatever lies under it.
    private static Plane ColourTwists(Picture picture)
    {
        var (height, width, size) = (picture.Shape.Height, picture.Shape.Width, picture.Shape.PlaneSize);
        Plane difference = new(height, width), twists = new(height, width);
        byte[] values = difference.Values;
        picture.Pixels.AsSpan(0, size).CopyTo(values);
        if (picture.Shape.Channels == 3)
        {
            TensorPrimitives.Subtract(values.AsSpan(0, size), picture.Pixels.AsSpan(size, size), values.AsSpan(0, size));
        }

        for (int at = 0; at < (height - 1) * width; at += 16)
        {
            var twist = Bytes.Load(values, at) + Bytes.Load(values, at + width + 1)
                - Bytes.Load(values, at + 1) - Bytes.Load(values, at + width);
            (twist + Vector128.Create((byte)128)).CopyTo(twists.Values, at);
        }

        return twists.WithEmptyEnds();
    }

    // Half of each twist, around mid-grey.
    private Plane SignedTwists()
    {
        var twists = new Plane(height, width);
        for (int at = 0; at < (height - 1) * width; at += 16)
        {
            var falling = Bytes.Mean(Bytes.Load(Values, at), Bytes.Load(Values, at + width + 1));
            var rising = Bytes.Mean(Bytes.Load(Values, at + 1), Bytes.Load(Values, at + width));
            Bytes.Mean(falling, ~rising).CopyTo(twists.Values, at);
        }

        return twists.WithEmptyEnds();
    }

    // No square starts in the last row or column.
    private Plane WithEmptyEnds()
    {
        Values.AsSpan((height - 1) * width).Fill(128);
        for (int row = 1; row < height; row++)
        {
            Values[row * width - 1] = 128;
        }

        return this;
    }
}
