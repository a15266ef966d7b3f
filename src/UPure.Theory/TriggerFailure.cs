using MathNet.Numerics;

namespace UPure.Theory;

/// <summary>The UPure paper's lower bounds on the chance that a trigger fails. Its theorem is the product of the two.</summary>
public static class TriggerFailure
{
    /// <summary>
    /// Lemma 1: the share of cutout positions that cover at least α pixels of a trigger in a corner, its safest place.
    /// </summary>
    /// <param name="image">H × W.</param>
    /// <param name="cutout">Hc × Wc, which fits in the image.</param>
    /// <param name="trigger">Ht × Wt, which fits in the cutout.</param>
    /// <param name="alpha">α, from 1 to the trigger's area.</param>
    public static double Single(Extent image, Extent cutout, Extent trigger, int alpha)
    {
        if (!image.Holds(cutout) || !cutout.Holds(trigger) || !trigger.Holds(Extent.Square(1)))
        {
            throw new ArgumentException("The trigger must have pixels and fit in the cutout, and the cutout in the image.");
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(alpha, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(alpha, trigger.Area);

        // The paper's sum also counts positions outside the image when the cutout nearly fills it; these limits leave them out.
        var positions = new Extent(image.Height - cutout.Height + 1, image.Width - cutout.Width + 1);
        long covering = 0;
        for (int w = 0; w < Math.Min(trigger.Width, positions.Width); w++)
        {
            int rowsNeeded = (alpha - 1) / (trigger.Width - w) + 1;
            covering += Math.Clamp(trigger.Height - rowsNeeded + 1, 0, positions.Height);
        }

        return (double)covering / positions.Area;
    }

    /// <summary>Lemma 2 with equal chances: that at least β of the high coefficients change.</summary>
    /// <param name="coefficients">How many can change: N − M − 1 in the paper.</param>
    /// <param name="q">The chance that each one changes.</param>
    /// <param name="beta">β, the changes that break the trigger.</param>
    public static double Repetitive(int coefficients, double q, int beta)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(coefficients);
        ArgumentOutOfRangeException.ThrowIfNegative(beta);
        CheckChance(q);
        return beta == 0 ? 1 : beta > coefficients ? 0 : SpecialFunctions.BetaRegularized(beta, coefficients - beta + 1, q);
    }

    /// <summary>Lemma 2 with a chance of its own for each high coefficient.</summary>
    /// <param name="q">The chance that each one changes.</param>
    /// <param name="beta">β, the changes that break the trigger.</param>
    public static double Repetitive(IReadOnlyList<double> q, int beta)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(beta);

        // atLeast[k] is the chance that k or more of the coefficients seen so far change.
        double[] atLeast = new double[Math.Min(beta, q.Count + 1) + 1];
        atLeast[0] = 1;
        foreach (double chance in q)
        {
            CheckChance(chance);
            for (int k = atLeast.Length - 1; k > 0; k--)
            {
                atLeast[k] = chance * atLeast[k - 1] + (1 - chance) * atLeast[k];
            }
        }

        return atLeast[^1];
    }

    private static void CheckChance(double q)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(q, 0);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(q, 1);
    }
}
