namespace UPure.Reporting;

/// <summary>Says where BA flatters a model, because one class makes up much of the test set.</summary>
internal static class Imbalance
{
    /// <summary>Always naming the largest class must beat guessing by this much BA.</summary>
    private const double Margin = 0.15;

    public static IEnumerable<string> In(Grid grid) => (
        from setting in grid.Settings
        where setting.Summarize(Metric.Ba) is not null && setting.Data.TestCounts is [_, _, ..]
        let counts = setting.Data.TestCounts!
        let largest = counts.Index().MaxBy(count => count.Item)
        let share = (double)largest.Item / counts.Sum()
        where share >= 1.0 / counts.Count(count => count > 0) + Margin
        select $"The test set's classes are unequal: a model that always answers '{setting.Data.Classes[largest.Index]}' " +
            $"has BA {Metric.Ba.Text(share)}%. Read the balanced accuracy, which counts each class alike.").Distinct();
}
