using System.Numerics;
using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>An upright image with the values that its file stores, of up to 16 bits.</summary>
/// <param name="Shape">One channel or three.</param>
/// <param name="Values">Planar; a plane of opacities may follow the channels.</param>
/// <param name="White">The highest value that the file can store.</param>
internal sealed record Raster(ImageShape Shape, ushort[] Values, int White)
{
    /// <summary>Pillow rounds the values of PNM files to 8 bits, and takes the high byte of other formats' 16.</summary>
    public bool Rounds { get; init; }

    /// <summary>Whether the file has a further band, such as infrared, which is not among the values.</summary>
    public bool HasLostBand { get; init; }

    public int Planes => Values.Length / Shape.PlaneSize;

    /// <summary>
    /// The value that stands for white. Cameras and scanners put 10, 12 or 14 bits into 16, and only the values show which.
    /// </summary>
    public int UsedWhite
    {
        get
        {
            int bits = BitOperations.Log2(TensorPrimitives.Max<ushort>(Values.AsSpan(0, Shape.Size))) + 1;
            return White == ushort.MaxValue ? (1 << Math.Max(8, bits + bits % 2)) - 1 : White;
        }
    }

    public static Raster Of(Picture picture)
    {
        byte[] bytes = [.. picture.Pixels, .. picture.Alpha ?? []];
        return new(picture.Shape, Array.ConvertAll(bytes, level => (ushort)level), byte.MaxValue);
    }

    /// <param name="samples">One to four a pixel: grey or red, green and blue, then perhaps alpha.</param>
    /// <param name="orientation">The file's size and orientation.</param>
    /// <param name="white">The highest value that the file can store.</param>
    public static Raster OfInterleaved(ushort[] samples, Orientation orientation, int white)
    {
        int planes = samples.Length / (orientation.Width * orientation.Height);
        var shape = orientation.Upright(planes < 3 ? 1 : 3);
        ushort[] values = new ushort[samples.Length];
        for (int plane = 0; plane < planes; plane++)
        {
            orientation.CopyUpright<ushort>(samples.AsSpan(plane), planes, values.AsSpan(plane * shape.PlaneSize));
        }

        return new(shape, values, white);
    }

    /// <summary>The image in 8 bits, where <paramref name="white"/> becomes 255.</summary>
    public Picture View(int white)
    {
        byte[] alpha = Levels(Values.AsSpan(Shape.Size), White);
        bool clear = alpha.AsSpan().ContainsAnyExcept(byte.MaxValue);
        return new(Shape, Levels(Values.AsSpan(0, Shape.Size), white), clear ? alpha : null);
    }

    /// <summary>Moves each value as far as its level in the <see cref="View"/> has, so that the finer steps survive.</summary>
    public Raster Following(Picture view, Picture edited, int white)
    {
        ushort[] values = [.. Values];
        for (int at = 0; at < Shape.Size; at++)
        {
            double change = Math.Round((edited.Pixels[at] - view.Pixels[at]) * white / 255.0);
            values[at] = (ushort)Math.Clamp(values[at] + change, 0, white);
        }

        return this with { Values = values };
    }

    /// <summary>A row's samples, pixel after pixel, in one byte each or in two.</summary>
    public void Interleave(int row, Span<byte> line, bool bigEndian)
    {
        int planes = line.Length / Shape.Width / (White > byte.MaxValue ? 2 : 1);
        for (int at = 0; at < planes * Shape.Width; at++)
        {
            int value = Values[at % planes * Shape.PlaneSize + row * Shape.Width + at / planes];
            if (White > byte.MaxValue)
            {
                (line[2 * at + (bigEndian ? 0 : 1)], line[2 * at + (bigEndian ? 1 : 0)]) = ((byte)(value >> 8), (byte)value);
            }
            else
            {
                line[at] = (byte)value;
            }
        }
    }

    private byte[] Levels(ReadOnlySpan<ushort> values, int white)
    {
        byte[] levels = new byte[values.Length];
        for (int at = 0; at < levels.Length; at++)
        {
            levels[at] = white == ushort.MaxValue && !Rounds
                ? (byte)(values[at] >> 8)
                : (byte)Math.Min(255, Math.Round((double)values[at] / white * 255));
        }

        return levels;
    }
}
