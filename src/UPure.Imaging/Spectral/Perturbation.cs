using MathNet.Numerics;

namespace UPure.Imaging;

/// <summary>Gaussian noise whose norm exceeds ε.</summary>
internal sealed record Perturbation(float Sigma, double Epsilon)
{
    private const double LeastChance = 1e-3;

    public static bool CanReach(int count, double sigma, double epsilon) =>
        epsilon <= 0 || ((float)sigma > 0 && ChanceToExceed(count, epsilon / sigma) >= LeastChance);

    /// <summary>Fills <paramref name="noise"/> and returns the key from which <see cref="GaussianNoise"/> makes it.</summary>
    public ulong Draw(RandomStream random, Span<float> noise)
    {
        while (true)
        {
            ulong key = random.NextUInt64();
            GaussianNoise.Fill(key, Sigma, noise);
            if (Epsilon <= 0 || SquaredNorm(noise) > Epsilon * Epsilon)
            {
                return key;
            }
        }
    }

    /// <summary>The key that <see cref="Draw"/> would return, found without making the noise where possible.</summary>
    public ulong DrawKey(RandomStream random, int count)
    {
        if (Epsilon <= 0)
        {
            return random.NextUInt64();
        }

        using var noise = new Scratch<float>(count);
        return Draw(random, noise.Span);
    }

    // The squared norm of standard noise is chi-squared.
    private static double ChanceToExceed(int count, double norm) =>
        double.IsFinite(norm * norm) ? SpecialFunctions.GammaUpperRegularized(count / 2.0, norm * norm / 2) : 0;

    // In order and in double precision, so that every processor accepts the same draws.
    private static double SquaredNorm(ReadOnlySpan<float> noise)
    {
        double sum = 0;
        foreach (double value in noise)
        {
            sum += value * value;
        }

        return sum;
    }
}
