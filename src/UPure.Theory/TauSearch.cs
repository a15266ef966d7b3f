namespace UPure.Theory;

/// <summary>The two ends of the range from which τ is chosen: Lemma 2 asks for enough coefficients, the budget for few.</summary>
public static class TauSearch
{
    /// <summary>
    /// The smallest τ at which Lemma 2 reaches <paramref name="confidence"/>; null if none up to the limit does.
    /// </summary>
    /// <param name="limit">The largest τ that the images allow.</param>
    /// <param name="coefficientsOf">The number of coefficients that a τ edits.</param>
    /// <param name="q">The chance that an edited coefficient changes.</param>
    /// <param name="beta">The changes that break the trigger.</param>
    /// <param name="confidence">The wanted lower bound on the chance that it breaks.</param>
    public static int? Smallest(int limit, Func<int, int> coefficientsOf, double q, int beta, double confidence)
    {
        int tooSmall = Largest(0, limit, tau => TriggerFailure.Repetitive(coefficientsOf(tau), q, beta) < confidence);
        return tooSmall < limit ? tooSmall + 1 : null;
    }

    /// <summary>By bisection, the largest τ up to the limit that passes a test which gets harder as τ grows.</summary>
    /// <param name="passed">A τ that is known to pass, or 0. It is the answer if no larger one does.</param>
    /// <param name="limit">The largest τ to try.</param>
    /// <param name="passes">The test.</param>
    public static int Largest(int passed, int limit, Func<int, bool> passes)
    {
        while (passed < limit)
        {
            int middle = limit - (limit - passed) / 2;
            (passed, limit) = passes(middle) ? (middle, limit) : (passed, middle - 1);
        }

        return passed;
    }
}
