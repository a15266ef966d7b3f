using UPure.Imaging;

namespace UPure.Pools;

/// <summary>How a row of an array holds an image.</summary>
/// <param name="Planes">The channels and, with two or four, alpha.</param>
/// <param name="Height">Rows.</param>
/// <param name="Width">Columns.</param>
/// <param name="Planar">Whether the channels come first, as in PyTorch, or last, as in Pillow.</param>
/// <param name="Numbers">The type of the values.</param>
internal sealed record PixelLayout(int Planes, int Height, int Width, bool Planar, Numbers Numbers)
{
    private const int ShortestSide = 8;

    /// <summary>The value of grey level 0.</summary>
    public double Black { get; init; }

    /// <summary>The value of grey level 255.</summary>
    public double White { get; init; } = byte.MaxValue;

    public ImageShape Shape => new(Planes < 3 ? 1 : 3, Height, Width);

    /// <summary>Null for an array whose rows are no images.</summary>
    public static PixelLayout? Of(ArrayHeader header)
    {
        static int Root(long area) => (int)Math.Sqrt(area) is var side && (long)side * side == area && side >= 28 ? side : 0;
        var (planes, height, width, planar) = header.Shape switch
        {
            [_, var rows, var columns, 1 or 3 or 4] => (header.Shape[3], rows, columns, false),
            [_, 1 or 3 or 4, var rows, var columns] => (header.Shape[1], rows, columns, true),

            // With fewer rows, it is one image with its channels first.
            [> 4, var rows, var columns] => (1, rows, columns, true),

            // Flat rows as in CIFAR and MNIST. Flat rows of other types are more often features.
            [_, var flat] when header.Size == 1 && flat % 3 == 0 && Root(flat / 3) is > 0 and var side => (3, side, side, true),
            [_, var flat] when header.Size == 1 => (1, Root(flat), Root(flat), true),
            _ => (0L, 0L, 0L, false),
        };
        return Numbers.Of(header) is { Kind: not 'b' } numbers && Math.Min(height, width) >= ShortestSide
            ? new((int)planes, (int)Math.Min(height, int.MaxValue), (int)Math.Min(width, int.MaxValue), planar, numbers)
            : null;
    }

    /// <summary>With the usual range that holds these values, or else with their own.</summary>
    public PixelLayout Spanning(double lowest, double highest)
    {
        (double Black, double White)[] usual = Numbers.Kind == 'f' ? [(0, 1), (-0.5, 0.5), (-1, 1), (0, 255)]
            : [(0, 255), (-128, 127), (0, 1023), (0, 4095), (0, 16383), (0, 65535)];
        bool Fits((double Black, double White) range) => range.Black <= lowest && highest <= range.White
            && (Numbers.Kind != 'f' || range.White <= 1 || highest > 16)
            && (Numbers != new Numbers('i', 1, false) || range.Black < 0);
        var (black, white) = usual.Where(Fits).DefaultIfEmpty((lowest, Math.Max(highest, lowest + 1e-9))).First();
        return this with { Black = black, White = white };
    }

    /// <summary>The array's shape with other numbers of rows and of pixels.</summary>
    public long[] Reshaped(long[] shape, int rows, int? side) => (shape.Length, side) switch
    {
        (_, null) => [rows, .. shape[1..]],
        (2, int length) => [rows, (long)Planes * length * length],
        (3, int length) => [rows, length, length],
        (_, int length) => Planar ? [rows, Planes, length, length] : [rows, length, length, Planes],
    };

    public ImageValues Read(byte[] row)
    {
        byte[] levels = new byte[Planes * Shape.PlaneSize];
        if (Numbers == Numbers.Bytes && Planar)
        {
            row.CopyTo(levels, 0);
        }
        else
        {
            bool plain = Numbers == Numbers.Bytes;
            ForEach(Shape.PlaneSize, (at, stored) => levels[at] = plain
                ? row[stored]
                : (byte)Math.Clamp(Math.Round((Numbers.Read(row, stored) - Black) * 255 / (White - Black)), 0, 255));
        }

        byte[]? alpha = levels.AsSpan(Shape.Size).ContainsAnyExcept(byte.MaxValue) ? levels[Shape.Size..] : null;
        return new Values(this, row, levels, new(Shape, Planes == Shape.Channels ? levels : levels[..Shape.Size], alpha));
    }

    /// <summary>Pairs each value's place in planes with its place in a row.</summary>
    private void ForEach(int planeSize, Action<int, int> pair)
    {
        for (int plane = 0; plane < Planes; plane++)
        {
            for (int at = 0; at < planeSize; at++)
            {
                pair(plane * planeSize + at, Planar ? plane * planeSize + at : at * Planes + plane);
            }
        }
    }

    private sealed class Values(PixelLayout layout, byte[] row, byte[] levels, Picture view) : ImageValues(view)
    {
        public override byte[] Encode(Picture edited, bool keepFormat)
        {
            var (numbers, step, resized) = (layout.Numbers, (layout.White - layout.Black) / 255, edited.Shape != View.Shape);
            byte[] result = resized ? new byte[layout.Planes * edited.Shape.PlaneSize * numbers.Size] : [.. row];
            layout.ForEach(edited.Shape.PlaneSize, (at, stored) =>
            {
                bool alpha = at >= edited.Shape.Size;
                if (resized)
                {
                    numbers.Write(result, stored, alpha ? layout.White : layout.Black + step * edited.Pixels[at]);
                }
                else if (!alpha && edited.Pixels[at] != levels[at])
                {
                    double moved = numbers.Read(row, stored) + step * (edited.Pixels[at] - levels[at]);
                    numbers.Write(result, stored, Math.Clamp(moved, layout.Black, layout.White));
                }
            });
            return result;
        }
    }
}
