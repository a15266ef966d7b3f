using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class LimitTests
{
    [Theory]
    [InlineData("size", "larger than 1 MiB")]
    [InlineData("brackets", "nested more than 32 deep")]
    [InlineData("nested aliases", "nested more than 32 deep")]
    [InlineData("aliases", "more than 250000 keys and values")]
    [InlineData("merges", "more than 250000 keys and values")]
    [InlineData("matrix", "more than 100000 jobs")]
    [InlineData("rule", "more than 100000 jobs")]
    [InlineData("patterns", "more than 1000 entries")]
    [InlineData("keys", "more than 500 values")]
    public void RefusesPastALimitWithLittleWork(string limit, string cause)
    {
        string text = Cifar + limit switch
        {
            "size" => new string('#', 1 << 20),
            "brackets" => "  seed: " + new string('[', 100_000),
            "nested aliases" => "x-0: &a0 1\n" + Repeat(40, level => $"x-{level + 1}: &a{level + 1} [*a{level}]\n"),
            "aliases" =>
                "x-0: &a0 1\n" + Repeat(20, level => $"x-{level + 1}: &a{level + 1} [{Repeat(9, _ => $"*a{level}, ")}]\n"),
            "merges" =>
                $"x-a: &a {{ {Repeat(5000, key => $"k{key}: 1, ")}}}\n" + Repeat(20_000, key => $"x-{key}: {{ <<: *a }}\n"),
            "matrix" => $"matrix: {{ seed: &n {Range(1000)}, training.steps: *n, training.batch: *n }}",
            "rule" =>
                $"matrix: {{ seed: &n {Range(1000)} }}\nrules: "
                + $"[{{ when: {{ dataset: cifar10 }}, set: {{ training.steps: *n }} }}]",
            "patterns" => $"exclude: [{Repeat(1001, seed => $"{{ seed: {seed} }}, ")}]",
            _ => Repeat(501, key => $"  training.k{key}: 1\n"),
        };

        _ = Catalog.All;
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(cause, Assert.Single(Refusal(text)));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);
    }

    [Fact]
    public void TheCommandLineCanNarrowAGridThatIsTooLarge() => Assert.Equal(
        1000, PlanOf(Cifar + $"  algorithm: uda\nmatrix: {{ seed: &n {Range(1000)}, training.steps: *n }}", "seed=0").Jobs.Count);

    [Fact]
    public void ShowsFiftyMistakesAndCountsTheRest() =>
        Assert.Equal("and 950 more", Refusal(Cifar + $"  seed: [{Repeat(1000, seed => $"s{seed}, ")}]")[^1]);

    [Fact]
    public void TenTimesTheJobsAllocateAboutTenTimesAsMuch()
    {
        static long Allocated(int seeds)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            var plan = PlanOf(Cifar + $$"""
                  defense: upure
                matrix: { algorithm: [uda, mixmatch], defense.tau: {{Range(10)}}, seed: {{Range(seeds)}} }
                rules: [{ when: { algorithm: mixmatch }, set: { dataset.labels: 4000 } }]
                """);
            Assert.Equal(20 * seeds, plan.Jobs.Count);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(1);
        Assert.InRange(Allocated(500), 0, 11 * Allocated(50));
    }

    private static string Repeat(int count, Func<int, string> text) => string.Concat(Enumerable.Range(0, count).Select(text));

    private static string Range(int count) => $"[{string.Join(", ", Enumerable.Range(1, count))}]";
}
