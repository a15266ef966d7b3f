using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// The paper's three strategies as one: the region may be cleared, may receive a donor's coefficients in place of its own,
/// and may receive noise. The GPU engine reads the same description and makes the same draws.
/// </summary>
internal sealed class RegionEdit(SpectralRegion region, bool clears, IReadOnlyImageSet? donors = null, Perturbation? noise = null)
    : SpectralEdit
{
    private readonly RegionTransform transform = new(region);

    public SpectralRegion Region => region;

    public bool Clears => clears;

    public Perturbation? Noise => noise;

    /// <summary>The image's first draw; empty if there are no donors.</summary>
    public ReadOnlySpan<byte> DrawDonor(RandomStream random) => donors is null ? [] : donors[random.Next(donors.Count)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<byte> image, Quantizer quantizer, RandomStream random)
    {
        region.Shape.Check(image);
        var donor = DrawDonor(random);
        int planeSize = region.Shape.PlaneSize, count = region.Count;
        using var scratch = new Scratch<float>(clears && noise is not null ? 2 * count : count);
        Span<float> change = scratch.Span[..count], drawn = scratch.Span[^count..];
        for (int start = 0; start < image.Length; start += planeSize)
        {
            var plane = image.Slice(start, planeSize);
            noise?.Draw(random, drawn);
            if (clears)
            {
                transform.Forward(donor.IsEmpty ? [] : donor.Slice(start, planeSize), minus: plane, change);
                if (noise is not null)
                {
                    TensorPrimitives.Add(change, drawn, change);
                }
            }

            transform.AddInverse(change, plane, quantizer);
        }
    }
}
