namespace UPure.Cli.Tests.Runs;

public class UsageTests
{
    [Theory]
    [InlineData("plan grid.yaml --formt json", "There is no option '--formt'. Did you mean '--format'?")]
    [InlineData("plan grid.yaml --seed 1", "A setting is written seed=VALUE.")]
    [InlineData("results --workspce x", "Did you mean '--workspace'?")]
    [InlineData("plan grid.yaml --format yaml", "--format takes table|json|csv|markdown|latex, not 'yaml'.")]
    [InlineData("rnu grid.yaml", "There is no command 'rnu'. Did you mean 'run'?")]
    [InlineData("purify folder", "OUT is missing.")]
    [InlineData("plan grid.yaml defense=notch", "notch is a strategy")]
    [InlineData("export 1234 grid.yaml", "must end in .pt, .pth or .safetensors")]
    public void A_slip_is_named_with_its_remedy(string command, string message)
    {
        using var grid = new Grid();

        string error = grid.UPure(command.Split(' ')).Expect(2).Error;

        Assert.StartsWith("error: ", error);
        Assert.Contains(message, error);
    }

    [Theory]
    [InlineData("help")]
    [InlineData("run --help")]
    public void Help_needs_no_arguments(string command) =>
        Assert.Contains("Usage:", Tool.RunUPure(Repository.Root, command.Split(' ')).Expect().Output);

    [Fact]
    public void A_grid_that_would_measure_nothing_says_so()
    {
        using var grid = new Grid();

        Assert.Contains("No job has an algorithm or a defense", grid.Run("algorithm=none").Expect().Error);
    }
}
