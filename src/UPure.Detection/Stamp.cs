using UPure.Imaging;

namespace UPure.Detection;

/// <summary>How a stamp's picture is combined with an image.</summary>
public enum Blending
{
    /// <summary>It replaces the pixels.</summary>
    Paste,

    /// <summary>Its distance from mid-grey, times the gain, is added.</summary>
    Add,

    /// <summary>As <see cref="Add"/>, repeated over the whole image.</summary>
    Tile,

    /// <summary>As <see cref="Add"/>, in bytes, so that the sum wraps.</summary>
    Wrap,
}

/// <summary>A recovered trigger, which can be laid over other images of the finding's size.</summary>
/// <param name="Picture">What is laid over them.</param>
/// <param name="Blending">How.</param>
/// <param name="Gain">Grey levels for each level of the picture, unless that is pasted.</param>
public sealed record Stamp(Picture Picture, Blending Blending, float Gain = 1)
{
    /// <summary>The row of its upper edge, which counts from the bottom if negative; null if it moves.</summary>
    public int? Top { get; init; }

    /// <summary>The column of its left edge, likewise.</summary>
    public int? Left { get; init; }

    /// <summary>A copy of an image with the trigger in it.</summary>
    /// <param name="image">What does not fit into it is cut off.</param>
    /// <param name="random">Places a trigger that moves.</param>
    public Picture Apply(Picture image, RandomStream random)
    {
        var (shape, mark) = (image.Shape, Picture.WithChannels(image.Shape.Channels));
        var (rows, columns) = Blending == Blending.Tile ? (shape.Height, shape.Width) : (mark.Shape.Height, mark.Shape.Width);
        int top = Start(Top, shape.Height, rows), left = Start(Left, shape.Width, columns);
        byte[] pixels = [.. image.Pixels];
        foreach (var (row, column) in new Box(top, left, rows, columns).Pixels)
        {
            int from = (row - top) % mark.Shape.Height * mark.Shape.Width + (column - left) % mark.Shape.Width;
            for (int channel = 0; channel < shape.Channels && (uint)row < shape.Height && (uint)column < shape.Width; channel++)
            {
                ref byte level = ref pixels[channel * shape.PlaneSize + row * shape.Width + column];
                byte value = mark.Pixels[channel * mark.Shape.PlaneSize + from];
                int sum = level + (int)MathF.Round(Gain * (value - 128));
                level = Blending switch
                {
                    Blending.Paste => value,
                    Blending.Wrap => (byte)sum,
                    _ => (byte)Math.Clamp(sum, 0, 255)
                };
            }
        }

        return new(shape, pixels, image.Alpha);

        int Start(int? home, int side, int length) =>
            home is { } at ? (at < 0 ? side + at : at) : random.Next(Math.Max(1, side - length + 1));
    }

    /// <summary>Offsets in grey levels, stretched to full contrast around mid-grey.</summary>
    internal static Stamp Added(ImageShape shape, float[] offsets)
    {
        float gain = (offsets.Max(Math.Abs) + 1e-6f) / 127;
        var picture = new Picture(shape, Array.ConvertAll(offsets, offset => (byte)MathF.Round(128 + offset / gain)));
        return new(picture, Blending.Add, gain) { Top = 0, Left = 0 };
    }
}
