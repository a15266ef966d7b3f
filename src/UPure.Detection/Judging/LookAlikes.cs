using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// A trigger lies over pictures that otherwise differ. A pattern that goes with how pictures look is a part of them.
/// </summary>
internal static class LookAlikes
{
    private const int Members = 24, Nearest = 4, Candidates = 4096;

    /// <summary>Of the images that look most like a pattern's members, the share that are members too.</summary>
    public static float ShareAmong(View view, IReadOnlySet<int> members) =>
        Of(view, [.. members.Order()], _ => true).DefaultIfEmpty(-1).Average(other => members.Contains(other) ? 1f : 0);

    /// <summary>Whether the images that look most like the members, and are none, come close to being members.</summary>
    public static bool NearlyMatch(View view, int[] members, float[] margins) =>
        Of(view, members, other => margins[other] < 1).Select(other => margins[other]).Median() >= Thresholds.LookAlikeMargin;

    /// <summary>Whether the members show nearly one picture, and whatever else shows that picture is a member too.</summary>
    public static bool AreOnePicture(View view, int[] members)
    {
        float alike = TypicalCorrelation(view, members), usual = TypicalCorrelation(view, [.. Enumerable.Range(0, view.Count)]);
        return alike >= double.Lerp(Math.Max(0, usual), 1, Thresholds.OnePicture)
            && ShareAmong(view, members.ToHashSet()) >= Thresholds.LookAlikeShare;
    }

    private static IEnumerable<int> Of(View view, int[] members, Func<int, bool> mayBe)
    {
        int[] candidates = [.. Enumerable.Range(0, view.Count).ToArray().Spread(Candidates).Where(mayBe)];
        return members.Spread(Members).SelectMany(member => candidates
            .Where(other => view.Families[other] != view.Families[member])
            .OrderByDescending(other => view.Correlation(member, other))
            .Take(Nearest));
    }

    private static float TypicalCorrelation(View view, int[] places)
    {
        int[] sample = places.Spread(Members);
        return (from one in sample from other in sample where one < other select view.Correlation(one, other)).Median();
    }
}
