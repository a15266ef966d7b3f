using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>Subtracts patterns from images of one shape, tile by tile.</summary>
internal sealed class NotchEdit(ImageShape shape, PatternFilter[] filters) : SpectralEdit
{
    private readonly ImageShape size = Tile.ShapeFor(shape);

    public override void Apply(Span<byte> image, Quantizer quantizer, RandomStream random)
    {
        foreach (var filter in filters)
        {
            // The last tile of a row or column overlaps its neighbour, and must see the pattern still there.
            ReadOnlySpan<byte> original = size == shape ? image : image.ToArray();
            for (int top = 0; top < shape.Height; top += size.Height)
            {
                for (int left = 0; left < shape.Width; left += size.Width)
                {
                    var tile = new Tile(
                        size, Math.Min(top, shape.Height - size.Height), Math.Min(left, shape.Width - size.Width));
                    float[] values = tile.Read(original, shape);
                    TensorPrimitives.Subtract(values, filter.Estimate(values), values);
                    for (int line = 0; line < size.Channels * size.Height; line++)
                    {
                        var pixels = image.Slice(tile.StartOf(line, shape), size.Width);
                        Store(values.AsSpan(line * size.Width, size.Width), pixels, quantizer);
                    }
                }
            }
        }
    }

    private static void Store(Span<float> values, Span<byte> pixels, Quantizer quantizer)
    {
        for (int at = 0; at < values.Length; at++)
        {
            pixels[at] = quantizer == Quantizer.Wrap ? (byte)(int)values[at] : (byte)Math.Clamp(MathF.Round(values[at]), 0, 255);
        }
    }
}
