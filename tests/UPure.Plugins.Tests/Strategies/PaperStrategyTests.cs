using UPure.Imaging;
using UPure.Plugins.Strategies;
using UPure.Sdk;
using static UPure.Plugins.Tests.Purifiers.Samples;

namespace UPure.Plugins.Tests.Strategies;

public sealed class PaperStrategyTests
{
    private static readonly ImageShape Grey = new(1, 24, 32);
    private static readonly SpectralRegion Corner = new(Grey, RegionKind.Corner, 12);
    private static readonly ImageSet Pool = Noise(Grey, 1);

    [Fact]
    public void Replace_takes_the_region_from_a_labeled_image_and_keeps_the_rest()
    {
        var donor = Noise(Grey, 1, seed: 7);
        byte[] result = Edited(new ReplaceFromOtherStrategy(), donor);
        Assert.InRange(Distance(result, donor[0].ToArray(), inside: true), 0, 0.4);
        Assert.InRange(Distance(result, Pool[0].ToArray(), inside: false), 0, 0.4);
    }

    [Fact]
    public void Replace_needs_a_donor() =>
        Assert.Contains(
            "donors", Assert.Throws<InputException>(() => Edited(new ReplaceFromOtherStrategy(), new ImageSet(Grey, 0))).Message);

    [Theory]
    [InlineData(PerturbationBase.Original)]
    [InlineData(PerturbationBase.Zeroed)]
    public void Perturbation_adds_noise_of_sigma_to_its_base(PerturbationBase start)
    {
        byte[] result = Edited(new AddPerturbationStrategy(new(Sigma: 4, Base: start)));
        Assert.Equal(
            4, Distance(result, start == PerturbationBase.Zeroed ? new byte[Grey.Size] : Pool[0].ToArray(), inside: true), 0.7);
        Assert.InRange(Distance(result, Pool[0].ToArray(), inside: false), 0, 0.4);
    }

    [Fact]
    public void Perturbation_exceeds_epsilon()
    {
        // The usual norm is 4 · 12 = 48, and about one draw in a hundred passes 54.5.
        byte[] result = Edited(new AddPerturbationStrategy(new(Sigma: 4, Epsilon: 54.5)));
        Assert.InRange(Distance(result, Pool[0].ToArray(), inside: true) * Corner.Tau, 53.5, 62);
    }

    [Fact]
    public void An_epsilon_out_of_reach_is_refused()
    {
        var beyondTheCorner = new AddPerturbationStrategy(new(Epsilon: 20));
        Assert.Empty(beyondTheCorner.Checked(Grey).Failures);
        Assert.Contains("epsilon 20", Assert.Throws<InputException>(() => Edited(beyondTheCorner)).Message);
        Assert.Equal("epsilon", Assert.Single(new AddPerturbationStrategy(new(Epsilon: 40)).Checked(Grey).Failures).Option);
    }

    private static byte[] Edited(IStrategy strategy, ImageSet? labeled = null)
    {
        byte[] image = Pool[0].ToArray();
        strategy.Fit(Corner, Context(Pool, labeled)).Apply(image, Quantizer.Round, new(5));
        return image;
    }

    /// <summary>The root mean square difference of the coefficients inside or outside the corner.</summary>
    private static double Distance(byte[] one, byte[] other, bool inside) => Math.Sqrt((
        from u in Enumerable.Range(0, Grey.Height)
        from v in Enumerable.Range(0, Grey.Width)
        where inside == (u >= Grey.Height - Corner.Tau && v >= Grey.Width - Corner.Tau)
        select Math.Pow(Coefficient(Grey, at => one[at] - other[at], u, v), 2)).Average());
}
