using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>Hands a region's coefficients to a strategy's own code.</summary>
internal sealed class CustomEdit(SpectralRegion region, CoefficientEdit edit) : SpectralEdit
{
    private readonly RegionTransform transform = new(region);

    public override void Apply(Span<byte> image, Quantizer quantizer, RandomStream random)
    {
        var shape = region.Shape;
        shape.Check(image);
        using var scratch = new Scratch<float>(2 * region.Count);
        Span<float> original = scratch.Span[..region.Count], edited = scratch.Span[region.Count..];
        for (int channel = 0; channel < shape.Channels; channel++)
        {
            var plane = image.Slice(channel * shape.PlaneSize, shape.PlaneSize);
            transform.Forward(plane, minus: [], original);
            original.CopyTo(edited);
            edit(edited, channel, random);
            TensorPrimitives.Subtract(edited, original, edited);
            transform.AddInverse(edited, plane, quantizer);
        }
    }
}
