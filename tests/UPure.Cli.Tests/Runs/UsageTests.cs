namespace UPure.Cli.Tests.Runs;

public class UsageTests
{
    [Theory]
    [InlineData("plan grid.yaml --formt json", "There is no option '--formt'. Did you mean '--format'?")]
    [InlineData("plan grid.yaml --seed 1", "A setting is written seed=VALUE.")]
    [InlineData("results --workspce x", "Did you mean '--workspace'?")]
    [InlineData("plan grid.yaml --format yaml", "--format takes table|json|csv|markdown|latex, not 'yaml'.")]
    [InlineData("plan grid.yaml --format 9", "--format takes table|json|csv|markdown|latex, not '9'.")]
    [InlineData("results --view 1", "--view takes summary|jobs|paired|pivot|paper|seeds|benchmark|tuned, not '1'.")]
    [InlineData("results -x", "There is no option '-x'.")]
    [InlineData("plan grid.yaml --workspace ", "--workspace is empty.")]
    [InlineData("plan grid.yaml --plugins ", "--plugins is empty.")]
    [InlineData("scan ", "POOL is empty.")]
    [InlineData("plan grid.yaml tau=8", "did you mean 'defense.tau'?")]
    [InlineData("plan grid.yaml strategy.sigma=8", "did you mean 'defense.strategy.sigma'?")]
    [InlineData("plan grid.yaml seed=[0, 1]", "put the whole key=value in quotes")]
    [InlineData("run grid.yaml attack.indices=absent.txt", "absent.txt; check the path")]
    [InlineData("rnu grid.yaml", "There is no command 'rnu'. Did you mean 'run'?")]
    [InlineData("purify folder", "OUT is missing.")]
    [InlineData("plan grid.yaml defense=notch", "notch is a strategy")]
    [InlineData("export 1234 grid.yaml", "must end in .onnx, .pt, .pth or .safetensors")]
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
    public void A_workspace_never_takes_over_a_folder_of_the_user()
    {
        using var grid = new Grid();
        grid.Write("work/train-2024/notes.txt", "mine");

        Assert.Contains("is no workspace, and one would take over ./work", grid.Run("--workspace", ".").Expect(2).Error);
        grid.UPure("clean", "--workspace", ".").Expect(2);

        Assert.Equal("mine", File.ReadAllText(grid["work/train-2024/notes.txt"]));
    }

    [Fact]
    public void A_plugin_that_is_picked_from_an_axis_is_said_to_lose_its_options()
    {
        using var grid = new Grid("matrix: { defense: [none, { use: upure, tau: 2 }] }");

        Assert.Contains("to keep them, add defense.tau=2", grid.UPure("plan", "grid.yaml", "defense=upure").Expect().Error);
        Assert.DoesNotContain("warning", grid.UPure("plan", "grid.yaml", "defense=upure", "defense.tau=3").Expect().Error);
        Assert.DoesNotContain("warning", grid.UPure("plan", "grid.yaml", "defense=none").Expect().Error);
    }

    [Fact]
    public void A_run_says_what_it_loaded_and_what_it_left_out()
    {
        using var grid = new Grid();
        foreach (string name in new[] { "train/a/1", "train/a/2", "test/a/1", "val/a/1" })
        {
            grid.Write($"set/{name}.png", Imaging.ImageFile.EncodePng(UPure.Collections.Tests.Pictures.Scene(0)));
        }

        string messages = grid.Run(
            "algorithm=none", "dataset={use: folder, path: set, labels: 1}", "attack.intensity=0").Expect().Error;

        Assert.Contains("folder: 2 training and 1 test images", messages);
        Assert.Matches("warning: Images outside .* such as .*val/a/1.png", messages);
        Assert.Contains("the trigger changes no pixel", messages);
    }

    [Fact]
    public void A_grid_that_would_measure_nothing_says_so()
    {
        using var grid = new Grid();

        Assert.Contains("No job has an algorithm or a defense", grid.Run("algorithm=none", "attack=none").Expect().Error);
    }
}
