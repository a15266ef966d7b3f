using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace UPure.Imaging.Tests;

public sealed class NoiseTests
{
    private const int Count = 200_000;

    [Fact]
    public void The_noise_is_normal()
    {
        double[] sorted = [.. Draw(key: 1, sigma: 3).Order()];
        double kolmogorov = sorted.Select((value, rank) => Math.Abs(Normal.CDF(0, 3, value) - (rank + 0.5) / Count)).Max();
        Assert.InRange(kolmogorov * Math.Sqrt(Count), 0, 1.63);
        Assert.Equal(3, sorted.StandardDeviation(), 0.02);
        Assert.Equal(0, sorted.Kurtosis(), 0.04);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 16)]
    [InlineData(1, 32)]
    [InlineData(2, 0)]
    public void Positions_and_keys_are_uncorrelated(int key, int lag)
    {
        double[] first = Draw(1, 1)[..^lag], second = Draw(key, 1)[lag..];
        Assert.Equal(0, Correlation.Pearson(first, second), 0.01);
        Assert.Equal(0, Correlation.Pearson(first.Select(Math.Abs), second.Select(Math.Abs)), 0.01);
    }

    [Fact]
    public void Noise_is_redrawn_until_its_norm_exceeds_epsilon()
    {
        // Only one draw in about twenty has this norm.
        var perturbation = new Perturbation(Sigma: 2, Epsilon: 34.3);
        float[] noise = new float[256];
        for (int seed = 0; seed < 50; seed++)
        {
            Assert.Equal(perturbation.DrawKey(new(seed), noise.Length), perturbation.Draw(new(seed), noise));
            Assert.InRange(Math.Sqrt(noise.Sum(value => (double)value * value)), 34.3, 40);
        }
    }

    // The 99.9% quantile of chi-squared with 256 degrees of freedom is 331.66, or 18.21².
    [Theory]
    [InlineData(1, 0, true)]
    [InlineData(0, 0, true)]
    [InlineData(1, 18.2, true)]
    [InlineData(1, 18.3, false)]
    [InlineData(10, 182, true)]
    [InlineData(0, 1, false)]
    [InlineData(1e-30, 1e300, false)]
    public void Epsilon_is_within_reach_if_one_draw_in_a_thousand_exceeds_it(double sigma, double epsilon, bool reachable) =>
        Assert.Equal(reachable, SpectralEdit.CanReach(new(new(3, 32, 32), RegionKind.Corner, 16), sigma, epsilon));

    [Theory]
    [InlineData(1999, true)]
    [InlineData(2004, false)]
    public void Reach_is_known_for_a_photographs_millions_of_coefficients(double epsilon, bool reachable) =>
        Assert.Equal(reachable, SpectralEdit.CanReach(new(new(3, 4000, 6000), RegionKind.Corner, 2000), 1, epsilon));

    private static double[] Draw(int key, float sigma)
    {
        float[] noise = new float[Count];
        GaussianNoise.Fill(new RandomStream(key).NextUInt64(), sigma, noise);
        return [.. noise.Select(value => (double)value)];
    }
}
