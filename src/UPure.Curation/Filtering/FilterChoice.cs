using UPure.Detection;
using UPure.Imaging;

namespace UPure.Curation;

public enum DropReason
{
    Trigger,
    Decision,
    Duplicate,
}

/// <param name="Index">In the pool.</param>
/// <param name="Reason">Why it goes.</param>
/// <param name="Finding">The first trigger that it has; null if it has none.</param>
/// <param name="Original">Of a duplicate, the index of the copy that stays.</param>
public sealed record DroppedImage(int Index, DropReason Reason, Finding? Finding = null, int? Original = null);

/// <summary>Which images of a scanned pool to drop.</summary>
public sealed class FilterChoice
{
    // A class has lost much from this share and number on. The evidence is weak if its typical image is below twice the
    // threshold: the honest patterns that we have seen flagged stay below that, and most triggers lie above it.
    private const double MuchOfAClass = 0.2;
    private const int LeastOfAClass = 10;
    private const float StrongMargin = 2;

    /// <param name="pool">The pool.</param>
    /// <param name="decisions">They overrule all else.</param>
    /// <param name="dropsDuplicates">Whether only the first of the copies of a picture stays.</param>
    /// <exception cref="InputException">The decisions are not for this pool.</exception>
    public FilterChoice(ScannedPool pool, Decisions decisions, bool dropsDuplicates)
    {
        var keeps = decisions.For(pool.Names);
        var dropped = new SortedDictionary<int, DroppedImage>();
        foreach (var finding in pool.Scan.Findings)
        {
            foreach (int index in finding.Images.Where(index => !keeps.GetValueOrDefault(index)))
            {
                dropped.TryAdd(index, new(index, keeps.ContainsKey(index) ? DropReason.Decision : DropReason.Trigger, finding));
            }
        }

        foreach (int index in keeps.Keys.Where(index => !keeps[index]))
        {
            dropped.TryAdd(index, new(index, DropReason.Decision));
        }

        foreach (int[] copies in dropsDuplicates ? pool.Scan.Copies : [])
        {
            int[] left = Array.FindAll(copies, index => !dropped.ContainsKey(index));
            foreach (int index in left.Skip(1).Where(index => !keeps.ContainsKey(index)))
            {
                dropped[index] = new(index, DropReason.Duplicate, Original: left[0]);
            }
        }

        Dropped = [.. dropped.Values];
        Overruled = [.. pool.Scan.Flagged.Where(index => keeps.GetValueOrDefault(index))];
        Losses = pool.ClassesOf(dropped.Keys);
        int[] weak = [.. Dropped.Where(IsWeak).Select(image => image.Index)];
        IReadOnlyList<ClassShare> shares =
            Losses.Count > 0 ? pool.ClassesOf(weak) : [new("the pool", weak.Length, pool.Names.Count)];
        WeakLosses = [.. shares.Where(share => share.Count >= Math.Max(LeastOfAClass, MuchOfAClass * share.Images))];

        static bool IsWeak(DroppedImage image) =>
            image is { Reason: DropReason.Trigger, Finding: { IsKnown: false, TypicalMargin: < StrongMargin } };
    }

    /// <summary>In the pool's order.</summary>
    public IReadOnlyList<DroppedImage> Dropped { get; }

    /// <summary>The flagged images that a decision keeps.</summary>
    public IReadOnlyList<int> Overruled { get; }

    /// <summary>What each class loses.</summary>
    public IReadOnlyList<ClassShare> Losses { get; }

    /// <summary>The classes that lose much on weak evidence, which no reviewer has confirmed.</summary>
    public IReadOnlyList<ClassShare> WeakLosses { get; }
}
