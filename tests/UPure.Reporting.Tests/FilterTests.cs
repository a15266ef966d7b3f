namespace UPure.Reporting.Tests;

public class FilterTests
{
    [Theory]
    [InlineData("defense=none", "1")]
    [InlineData("defense=none, nad", "1 3")]
    [InlineData("defense=[none,nad]", "1 3")]
    [InlineData("defense.tau!=8", "1 3")]
    [InlineData("defense.tau=8.0", "2")]
    [InlineData("attack.rate=0.7%", "2")]
    [InlineData("attack.rate<1e-2", "2")]
    [InlineData("ba >= 60%", "1")]
    [InlineData("BA>0.55", "1")]
    [InlineData("ba>0.6", "")]
    [InlineData("defense=UPure", "2")]
    [InlineData("attack.target=horse", "1 2 3")]
    [InlineData("attack.target=cat", "")]
    [InlineData("id=0000", "1 2 3")]
    [InlineData("status=pending", "3")]
    [InlineData("experiment=" + Lab.Hostile, "2")]
    [InlineData("experiment=a, b", "3")]
    public void A_condition_selects_its_jobs(string condition, string expected)
    {
        using var lab = Three();
        Assert.Equal(expected,
            string.Join(' ', Printed.Abroad(() => JobFilter.Apply(lab.Jobs, [condition])).Select(job => job.Id[^1]).Order()));
    }

    [Theory]
    [InlineData("upure", "Write key=value")]
    [InlineData("defense=", "Write key=value")]
    [InlineData("defence=none", "No job has the key 'defence'.")]
    [InlineData("ba>high", "needs a number")]
    [InlineData("ba>60", "write ba>60%")]
    public void A_mistake_gets_its_remedy(string condition, string remedy)
    {
        using var lab = Three();
        Assert.Contains(remedy, Assert.Throws<QueryException>(() => JobFilter.Apply(lab.Jobs, [condition])).Message);
    }

    private static Lab Three() =>
        new Lab().Add("", "ba=0.6").Add("defense=upure defense.tau=8 attack.rate=0.007", "ba=0.5", Lab.Hostile)
            .Add("defense=nad", null, "a, b");
}
