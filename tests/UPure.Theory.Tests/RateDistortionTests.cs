using CsCheck;

namespace UPure.Theory.Tests;

public sealed class RateDistortionTests
{
    [Theory]
    [InlineData(8.69, 13.35, 1.76)]
    [InlineData(13.84, 24.73, 1.43)]
    [InlineData(0.7745, 9.6e-12, 3.51)]
    public void Gives_the_rates_of_the_paper(double distortion, double perception, double rate) =>
        Assert.Equal(rate, RateDistortion.Rate(10, distortion, perception), 2);

    [Theory]
    [InlineData(10, 0, 0, double.PositiveInfinity)]
    [InlineData(10, 0, 4, double.PositiveInfinity)]
    [InlineData(0, 0, 0, 0)]
    [InlineData(10, 100, 100, 0)]
    [InlineData(10, 200, 0, 0)]
    [InlineData(10, 25, 1000, 1)]
    public void Holds_at_the_edges(double sigma, double distortion, double perception, double rate) =>
        Assert.Equal(rate, RateDistortion.Rate(sigma, distortion, perception));

    [Fact]
    public void Is_the_least_information_of_any_Gaussian_reconstruction_within_both_limits() =>
        Gen.Select(Gen.Double[1, 220], Gen.Double[0, 120]).Sample(
            (distortion, perception) =>
            {
                // A reconstruction of deviation s needs the correlation (σ² + s² − D) / 2σs to keep within D.
                double lowest = Math.Max(1e-6, 10 - Math.Sqrt(perception));
                double least = Enumerable.Range(0, 20_001)
                    .Select(step => double.Lerp(lowest, 10, step / 20_000.0))
                    .Min(s => Math.Max(0, (100 + s * s - distortion) / (20 * s)));
                Assert.Equal(-Math.Log2(1 - least * least) / 2, RateDistortion.Rate(10, distortion, perception), 1e-4);
            },
            seed: "0000000000a1",
            threads: 1);
}
