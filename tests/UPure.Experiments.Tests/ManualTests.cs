using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class ManualTests
{
    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/experiments.md"));

    [Fact]
    public void TheExampleHasTheJobsThatThePageCounts() =>
        Assert.Equal(22, PlanOf(Page.Split("```yaml")[1].Split("```")[0]).Jobs.Count);

    [Fact]
    public void EveryOptionOfTheHostIsListedWithItsDefault()
    {
        var groups = new[]
        {
            ("dataset", SplitOptions.Descriptors), ("attack", PoisonOptions.Descriptors), (
                "defense", CleanDataOptions.Descriptors),
            ("model", WeightsOptions.Descriptors), ("training", TrainingOptions.Descriptors),
            ("metrics", MetricOptions.Descriptors),
        };
        Assert.All(groups, group => Assert.All(
            group.Item2, option =>
                Assert.Contains(
                    FormattableString.Invariant($"| `{group.Item1}.{option.Name}` | {option.Default ?? "unset"} |"),
                    Page,
                    StringComparison.OrdinalIgnoreCase)));
        Assert.All(SlurmOptions.Descriptors, option => Assert.Contains($"`{option.Name}`", Page));
    }
}
