using System.Numerics;

namespace UPure.Theory.Tests;

public sealed class TriggerFailureTests
{
    [Theory]
    [InlineData(32, 32, 16, 16, 8, 8)]
    [InlineData(20, 14, 9, 6, 7, 3)]
    [InlineData(12, 10, 11, 9, 5, 6)]
    [InlineData(4, 4, 4, 4, 4, 4)]
    public void Lemma_1_counts_the_cutouts_over_a_corner_and_no_other_place_is_safer(
        int height, int width, int cutoutHeight, int cutoutWidth, int triggerHeight, int triggerWidth)
    {
        Extent image = new(height, width), cutout = new(cutoutHeight, cutoutWidth), trigger = new(triggerHeight, triggerWidth);
        int[][] overlaps = [.. Places(trigger).Select(place => Places(cutout).Select(cut => Overlap(place, cut)).ToArray())];
        for (int alpha = 1; alpha <= trigger.Area; alpha++)
        {
            double[] chances = [.. overlaps.Select(areas => areas.Average(area => area >= alpha ? 1.0 : 0))];
            Assert.Equal(chances[0], TriggerFailure.Single(image, cutout, trigger, alpha), 12);
            Assert.Equal(chances[0], chances.Min());
        }

        IEnumerable<(int Top, int Left)> Places(Extent size) =>
            from top in Enumerable.Range(0, height - size.Height + 1)
            from left in Enumerable.Range(0, width - size.Width + 1)
            select (top, left);

        int Overlap((int Top, int Left) place, (int Top, int Left) cut) =>
            Math.Max(0, Math.Min(place.Top + triggerHeight, cut.Top + cutoutHeight) - Math.Max(place.Top, cut.Top))
            * Math.Max(0, Math.Min(place.Left + triggerWidth, cut.Left + cutoutWidth) - Math.Max(place.Left, cut.Left));
    }

    [Theory]
    [InlineData(0.1, 0.9, 0.35, 0.5, 1.0, 0.0, 0.72, 0.05, 0.6)]
    [InlineData(0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2)]
    public void Lemma_2_agrees_with_enumerating_every_set_of_changes(params double[] q)
    {
        for (int beta = 0; beta <= q.Length + 3; beta++)
        {
            double chance = Enumerable.Range(0, 1 << q.Length)
                .Where(changed => BitOperations.PopCount((uint)changed) >= beta)
                .Sum(changed => q.Select((each, k) => (changed >> k & 1) == 1 ? each : 1 - each).Aggregate((a, b) => a * b));
            Assert.Equal(chance, TriggerFailure.Repetitive(q, beta), 12);
        }
    }

    [Theory]
    [InlineData(13, 0.2)]
    [InlineData(11, 0.8)]
    [InlineData(5, 0.0)]
    [InlineData(5, 1.0)]
    [InlineData(300, 0.5)]
    public void Equal_chances_are_a_case_of_unequal_ones(int coefficients, double q) => Assert.All(
        Enumerable.Range(0, coefficients + 2),
        beta => Assert.Equal(TriggerFailure.Repetitive([.. Enumerable.Repeat(q, coefficients)], beta),
            TriggerFailure.Repetitive(coefficients, q, beta), 1e-10));

    [Fact]
    public void Lemma_2_stays_accurate_for_the_spectrum_of_a_photograph() =>
        Assert.Equal(0.5, TriggerFailure.Repetitive(9_000_001, 0.5, 4_500_001), 1e-6);

    [Theory]
    [InlineData(0.5, 64, 0.99)]
    [InlineData(0.9, 1, 0.5)]
    [InlineData(1.0, 1024, 1.0)]
    [InlineData(0.1, 200, 0.9)]
    public void The_smallest_tau_is_the_first_that_reaches_the_confidence(double q, int beta, double confidence) => Assert.Equal(
        Enumerable.Range(1, 32).Cast<int?>().FirstOrDefault(
            tau => TriggerFailure.Repetitive(tau!.Value * tau.Value, q, beta) >= confidence),
        TauSearch.Smallest(32, tau => tau * tau, q, beta, confidence));

    [Fact]
    public void The_largest_tau_is_found_wherever_it_lies() =>
        Assert.All(
            Enumerable.Range(0, 34), last => Assert.Equal(Math.Min(last, 32), TauSearch.Largest(0, 32, tau => tau <= last)));
}
