using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The options of every pool filter.</summary>
/// <param name="Drop">
/// The share of the pool to drop, the highest scores first. Unset: those above the filter's own threshold, or 5% if it has none.
/// </param>
[OptionGroup]
public sealed partial record FilterOptions([Bounds(0, 0.99)] double? Drop = null)
{
    private const double UsualShare = 0.05;

    /// <summary>The places of the images to drop. Of equal scores, the earlier goes first.</summary>
    public IEnumerable<int> Dropped(Suspicion suspicion)
    {
        var ranked = Enumerable.Range(0, suspicion.Scores.Count).OrderByDescending(place => suspicion.Scores[place]);
        return Drop is null && suspicion.Threshold is { } threshold
            ? ranked.TakeWhile(place => suspicion.Scores[place] > threshold)
            : ranked.Take((int)Math.Round((decimal)(Drop ?? UsualShare) * suspicion.Scores.Count, MidpointRounding.AwayFromZero));
    }
}
