namespace UPure.Cli.Tests.Theory;

public sealed class TheoryCommandTests
{
    [Fact]
    public void Sigma_alone_gives_the_three_rates_of_the_paper() =>
        Assert.Matches(@"(?s)turn-to-zero.*1\.76.*replace-from-other.*1\.43.*add-perturbation.*3\.51",
            Run("rate --sigma 10").Expect().Output);

    [Fact]
    public void One_point_is_one_JSON_object()
    {
        var rate = Assert.Single(
            Run("rate --sigma 10 --distortion 25 --perception 100 --format json").Expect().Json.EnumerateObject());
        Assert.Equal(("rate", 1), (rate.Name, rate.Value.GetDouble()));
    }

    [Fact]
    public void A_range_gives_a_curve_with_both_ends()
    {
        string[] lines = Run("repetitive --n 2 --m 0 --q 0..0.3:0.1 --format csv")
            .Expect().Output.ReplaceLineEndings("\n").TrimEnd().Split('\n');
        Assert.Equal("n,m,q,beta,bound", lines[0]);
        Assert.Equal(["0", "0.1", "0.2", "0.3"], lines[1..].Select(line => line.Split(',')[2]));
    }

    [Theory]
    [InlineData("single --image 32x24 --cutout 16 --trigger 2 --alpha 2", 3.0 / (17 * 9))]
    [InlineData("repetitive --n 4 --m 0 --q 0.5 --beta 2", 0.5)]
    [InlineData("repetitive --each-q 0.1 0.5 --beta 1", 0.55)]
    [InlineData("combined --trigger 2 --alpha 4 --each-q 0.1 0.5 --beta 2", 0.05 / (17 * 17))]
    public void Gives_bounds_worked_out_on_paper(string arguments, double bound) =>
        Assert.Equal(bound, Run($"{arguments} --format json").Expect().Json.GetProperty("bound").GetDouble(), 12);

    [Theory]
    [InlineData("rate --sigma 10 --distortion 0,5 --perception 1", "with a point")]
    [InlineData("rate --sigma 10 --distortion 1", "--perception")]
    [InlineData("rate --sigma NaN", "not a number")]
    [InlineData("rate --sigma 0..1000:0.000001", "limit")]
    [InlineData("single --trigger 20", "cannot hide")]
    [InlineData("single --alpha 65", "64 pixels")]
    [InlineData("repetitive --q 1.5", "from 0 to 1")]
    [InlineData("repetitive --q 0.1..0.9", "needs a step")]
    [InlineData("repetitive --m 15", "at most 14")]
    public void Bad_input_is_named(string arguments, string cause) => Assert.Contains(cause, Run(arguments).Expect(2).Error);

    private static ToolResult Run(string arguments) => Tool.RunUPure(Repository.Root, ["theory", .. arguments.Split(' ')]);
}
