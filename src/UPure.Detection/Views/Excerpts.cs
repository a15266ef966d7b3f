using System.Numerics.Tensors;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>What is kept of an image that is too large to keep whole at its own size.</summary>
public static class Excerpts
{
    internal const int Corners = 4;

    private const int LargestWhole = 256 * 256, TileSide = 64, CornerSide = 32, Spots = 2, Block = 16;

    internal static bool AreNeeded(ImageShape shape) =>
        shape.PlaneSize > LargestWhole || Math.Max(shape.Height, shape.Width) > 1024;

    /// <summary>Four tiles from all over the image, side by side, for the patterns that cover it.</summary>
    internal static Picture Tiles(Picture picture)
    {
        Tile[] tiles = [.. Tile.Sample(picture.Shape, 2)];
        var tile = tiles[0].Shape;
        int across = tiles.Count(other => other.Top == tiles[0].Top);
        var shape = tile with { Height = tiles.Length / across * tile.Height, Width = across * tile.Width };
        byte[] pixels = new byte[shape.Size];
        foreach (var (index, from) in tiles.Index())
        {
            Copy(picture, from, pixels, shape, new(tile, index / across * tile.Height, index % across * tile.Width));
        }

        return new(shape, pixels);
    }

    /// <summary>Where a patch is likely to be: the four corners, then the surroundings of the two busiest spots.</summary>
    internal static Box[] Details(Picture picture)
    {
        var (height, width) = (picture.Shape.Height, picture.Shape.Width);
        (int Row, int Column)[] centres = [(0, 0), (0, width), (height, 0), (height, width), .. BusiestSpots(picture)];
        return [.. centres.Select((centre, detail) =>
        {
            var shape = ShapeOf(detail, picture.Shape);
            int top = Math.Clamp(centre.Row - shape.Height / 2, 0, height - shape.Height);
            int left = Math.Clamp(centre.Column - shape.Width / 2, 0, width - shape.Width);
            return new Box(top, left, shape.Height, shape.Width);
        })];
    }

    /// <param name="detail">A place among the <see cref="Details"/>.</param>
    /// <param name="image">The shape of the image or of its <see cref="Tiles"/>.</param>
    internal static ImageShape ShapeOf(int detail, ImageShape image)
    {
        int side = detail < Corners ? CornerSide : TileSide;
        return new(image.Channels, Math.Min(side, image.Height), Math.Min(side, image.Width));
    }

    public static Picture Crop(this Picture picture, int top, int left, int height, int width)
    {
        var shape = picture.Shape with { Height = height, Width = width };
        if (shape == picture.Shape)
        {
            return picture;
        }

        byte[] pixels = new byte[shape.Size];
        Copy(picture, new(shape, top, left), pixels, shape, new(shape, 0, 0));
        return new(shape, pixels);
    }

    private static void Copy(Picture picture, Tile from, byte[] pixels, ImageShape shape, Tile to)
    {
        for (int line = 0; line < from.Shape.Channels * from.Shape.Height; line++)
        {
            picture.Pixels.AsSpan(from.StartOf(line, picture.Shape), from.Shape.Width)
                .CopyTo(pixels.AsSpan(to.StartOf(line, shape)));
        }
    }

    private static (int Row, int Column)[] BusiestSpots(Picture picture)
    {
        var (height, width) = (picture.Shape.Height, picture.Shape.Width);
        ReadOnlySpan<byte> green = picture.Pixels.AsSpan(picture.Shape.Channels / 2 * picture.Shape.PlaneSize);
        int across = Math.Max(1, (width - 1) / Block);
        int[] twists = new int[(height / Block + 1) * across];
        for (int row = 0; row + 1 < height && width > Block; row += 2)
        {
            var sums = twists.AsSpan(row / Block * across, across);
            for (int block = 0; block < sums.Length; block++)
            {
                sums[block] += Bytes.Distance(Bytes.Twist(green, row * width + block * Block, width), default);
            }
        }

        var spots = new (int Row, int Column)[Spots];
        for (int spot = 0; spot < Spots; spot++)
        {
            var (row, column) = Math.DivRem(TensorPrimitives.IndexOfMax<int>(twists), across);
            spots[spot] = (row * Block + Block / 2, column * Block + Block / 2);
            for (int near = 0; near < 9; near++)
            {
                twists[Math.Clamp((row + near / 3 - 1) * across + column + near % 3 - 1, 0, twists.Length - 1)] = 0;
            }
        }

        return spots;
    }
}
