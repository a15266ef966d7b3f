using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// The DCT between a plane and one region of its spectrum, whose coefficients are listed row after row. The others are never
/// computed: the transform is linear, so an edit is the image plus the inverse of the change.
/// </summary>
internal sealed class RegionTransform
{
    private readonly int height;
    private readonly int width;
    private readonly int stride;
    private readonly int stripStride;
    private readonly AxisTransform down;
    private readonly (RegionBlock Block, AxisTransform Across)[] blocks;

    public RegionTransform(SpectralRegion region)
    {
        (_, height, width) = region.Shape;
        stride = Matrix.Staggered(width);
        stripStride = Matrix.Staggered(Math.Min(width, AxisTransform.StripWidth));
        down = AxisTransform.For(height, region.Rows);
        blocks = [.. region.Blocks().Select(block => (block, AxisTransform.For(width, block.Columns)))];
    }

    /// <summary>The coefficients of <paramref name="plus"/> − <paramref name="minus"/>, where an empty plane is black.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<byte> plus, ReadOnlySpan<byte> minus, Span<float> coefficients)
    {
        using var scratch = Rent(out var samples, out var halfway);
        for (int column = 0; column < width; column += AxisTransform.StripWidth)
        {
            var strip = new PixelStrip(height, width, column);
            strip.Subtract(plus, minus, samples);
            down.ForwardDown(samples, halfway.From(0, column), strip.Columns);
        }

        foreach (var (block, across) in blocks)
        {
            across.ForwardAcross(halfway.From(block.FirstRow), block.In(coefficients), block.Rows);
        }
    }

    /// <summary>Adds to the plane the image that has these coefficients and no others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInverse(Span<float> coefficients, Span<byte> plane, Quantizer quantizer)
    {
        using var scratch = Rent(out var samples, out var halfway);
        if (Matrix.Padded(width) != width)
        {
            // Leftovers in the padding could be denormal numbers, which are slow.
            halfway.Row(0, down.Count * stride).Clear();
        }

        foreach (var (block, across) in blocks)
        {
            across.InverseAcross(block.In(coefficients), halfway.From(block.FirstRow), block.Rows);
        }

        for (int column = 0; column < width; column += AxisTransform.StripWidth)
        {
            var strip = new PixelStrip(height, width, column);
            down.InverseDown(halfway.From(0, column), samples, strip.Columns);
            strip.Add(samples, plane, quantizer);
        }
    }

    /// <summary>Room for one strip of samples, and for the region's rows when only the columns are transformed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Scratch<float> Rent(out Matrix samples, out Matrix halfway)
    {
        var scratch = new Scratch<float>(checked(height * stripStride + down.Count * stride));
        samples = new(scratch.Span, stripStride);
        halfway = new(scratch.Span[(height * stripStride)..], stride);
        return scratch;
    }
}
