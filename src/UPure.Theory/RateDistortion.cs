namespace UPure.Theory;

/// <summary>
/// The rate-distortion-perception function of a Gaussian source (Zhang et al., 2021), as the UPure paper uses it.
/// </summary>
public static class RateDistortion
{
    /// <summary>R(D, P) in bits. It is infinite where a source that varies must be kept without any error.</summary>
    /// <param name="sigma">The source's standard deviation.</param>
    /// <param name="distortion">D, the mean squared error.</param>
    /// <param name="perception">P, the squared Wasserstein-2 distance between the source and its reconstruction.</param>
    public static double Rate(double sigma, double distortion, double perception)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(sigma, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(distortion, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(perception, 0);

        double variance = sigma * sigma;
        double s = sigma - Math.Sqrt(perception);
        bool perceptionBinds = s > Math.Sqrt(Math.Abs(variance - distortion));
        if (!perceptionBinds)
        {
            return distortion >= variance ? 0 : Math.Log2(variance / distortion) / 2;
        }

        // The paper's σ²s² − ((σ² + s² − D)/2)², factored so that a small D does not cancel away.
        double residual = (distortion - perception) * ((sigma + s) * (sigma + s) - distortion) / 4;
        return Math.Max(0, Math.Log2(variance * s * s / residual) / 2);
    }
}
