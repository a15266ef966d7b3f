using UPure.Collections.Tests;
using UPure.Imaging;

namespace UPure.Cli.Tests;

public sealed class FolderCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public FolderCommandTests()
    {
        for (int index = 0; index < 60; index++)
        {
            folder.Save($"clean/{index:D2}.png", Pictures.Scene(index));
            folder.Save($"in/{index:D2}.png", index < 6 ? Pictures.Scene(index).With(Pictures.Lattice(3)) : Pictures.Scene(index));
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Scan_finds_the_trigger_and_purify_removes_it()
    {
        var scan = Run("scan in --format json").Expect().Json;
        Run("purify in out strategy=notch").Expect();

        Assert.True(scan.GetProperty("suspicious").GetBoolean());
        Assert.Equal(1 / 3.0, scan.GetProperty("frequencies")[0].GetProperty("horizontal").GetDouble(), 0.003);
        Assert.Equal(
            Enumerable.Range(0, 60).Select(index => ($"{index:D2}.png", index < 6)),
            scan.GetProperty("images").EnumerateArray().Select(image => (image.GetProperty("path").GetString()!, image.GetProperty("flagged").GetBoolean())));
        Assert.False(File.Exists(folder["scan.html"]));
        Assert.Contains("No repeated pattern found in 60 images", Run("scan out").Expect().Output);
        Assert.InRange(Run("compare clean out --format json").Expect().Json.GetProperty("distortion").GetDouble(), 0, 0.2);
    }

    [Fact]
    public void The_sheet_shows_the_pattern_and_keeps_names_as_text()
    {
        File.Move(folder["in/00.png"], folder["in/<b>&\".png"]);

        Assert.Contains("Suspicious: 6 of 60 images (10%)", Run("scan in --out sheets/a.html").Expect().Output);
        string sheet = File.ReadAllText(folder["sheets/a.html"]);
        Assert.Contains("The recovered pattern", sheet);
        Assert.Contains("&lt;b&gt;&amp;&quot;.png", sheet);
        Assert.DoesNotContain("<b>&", sheet);
    }

    [Fact]
    public void Purify_agrees_with_SciPy_and_compare_with_its_own_summary()
    {
        string input = Repository.Shared("reference/input");
        var summary = Tool.RunUPure(folder.Root, "purify", input, "out", "strategy=turn-to-zero", "region=band", "tau=4", "--format", "json").Expect();

        Assert.All(ImageFolder.List(input), name => Assert.Equal(
            ImageFile.Read(Repository.Shared($"reference/expected/band-4/{name}")).Pixels,
            ImageFile.Read(folder[$"out/{name}"]).Pixels,
            (one, other) => Math.Abs(one - other) <= 1));
        Assert.Equal(summary.Output, Tool.RunUPure(folder.Root, "compare", input, "out", "--format", "json").Expect().Output);
    }

    [Fact]
    public void Unreadable_files_are_listed_and_the_rest_is_done()
    {
        folder.Write("in/broken.jpg", "<html>404</html>");

        var result = Run("purify in out --format json").Expect(1);

        Assert.Contains("broken.jpg: this is not a PNG", result.Error);
        Assert.Equal(60, result.Json.GetProperty("images").GetInt32());
        Assert.Equal("broken.jpg", Run("scan in --format json").Expect(1).Json.GetProperty("unreadable")[0].GetProperty("path").GetString());
    }

    [Fact]
    public void Purify_resumes_until_an_option_or_a_donor_changes()
    {
        const string Command = "purify in out strategy=replace-from-other donors=donors --no-check";
        folder.Save("donors/a.png", Pictures.Scene(100, 20, 50, channels: 1));

        Assert.Contains("Wrote 60 images", Run(Command).Expect().Error);
        Assert.Contains("Wrote 0 images", Run(Command + " seed=0 region=Corner").Expect().Error);
        Assert.Contains("Wrote 60 images", Run(Command + " tau=8").Expect().Error);
        folder.Save("donors/a.png", Pictures.Scene(101));
        Assert.Contains("Wrote 60 images", Run(Command + " tau=8").Expect().Error);
    }

    [Fact]
    public void Images_are_found_by_content_whatever_their_names()
    {
        string[] names = ["0", "1.jpg?w=640", "2.jpg_large", "3.php", "4.txt", "5.bin"];
        foreach (var (index, name) in names.Index())
        {
            File.Move(folder[$"in/{index:D2}.png"], folder[$"in/{name}"]);
        }

        folder.Write("in/labels.csv", "BMW,0\nand more than sixteen bytes");

        Assert.Contains("Suspicious: 6 of 60 images", Run("scan in").Expect().Output);
        Assert.Contains("1 in in, such as labels.csv", Run("purify in out").Expect().Error);
        Assert.All(Enumerable.Range(0, 6), index => Assert.True(File.Exists(folder[$"out/{index}.png"])));
        Assert.Equal(60, Run("compare in out --format json").Expect().Json.GetProperty("images").GetInt32());
    }

    [Fact]
    public void A_name_that_is_not_UTF_8_is_the_stated_cause()
    {
        const string Latin1 = """ "$(printf 'in/caf\351.png')" """;
        Tool.Run("/bin/sh", folder.Root, ["-c", $"cp in/00.png {Latin1}"]).Expect();

        string error = Run("purify in out").Expect(1).Error;

        Tool.Run("/bin/sh", folder.Root, ["-c", $"rm {Latin1}"]).Expect();
        Assert.Contains("the name is not in UTF-8", error);
    }

    [Fact]
    public void The_results_of_one_folder_are_not_overwritten_by_those_of_another()
    {
        folder.Save("second/00.png", Pictures.Scene(100));
        folder.Save("second/new.png", Pictures.Scene(101));
        Run("purify clean out").Expect();
        byte[] first = File.ReadAllBytes(folder["out/00.png"]);

        Assert.Contains("00.png was made from another folder's image", Run("purify second out").Expect(3).Error);

        Assert.Equal(first, File.ReadAllBytes(folder["out/00.png"]));
        File.Delete(folder["out/new.png"]);
        Directory.Move(folder["clean"], folder["moved"]);
        Assert.Contains("Wrote 60 images", Run("purify moved out strategy=turn-to-zero").Expect().Error);
    }

    [Theory]
    [InlineData("strategy.sigma=4", "the strategy is the paper's add-perturbation")]
    [InlineData("donors=clean", "notch uses no donors")]
    [InlineData("strategy=notch tau=64", "tau and region do not change its result")]
    [InlineData("cutout=8", "The figures are from before it")]
    public void A_setting_that_does_not_do_what_it_seems_to_is_pointed_out(string settings, string message) =>
        Assert.Contains(message, Run($"purify in out {settings} --no-check").Expect().Error);

    [Fact]
    public void Purify_can_choose_tau_and_cut_out()
    {
        var result = Run("purify in out strategy=turn-to-zero tau=auto cutout=16 --no-check --format json").Expect();

        Assert.Contains("32×32 colour images: tau = ", result.Error);
        Assert.True(Run("compare in out --format json").Json.GetProperty("distortion").GetDouble() > 2 * result.Json.GetProperty("distortion").GetDouble());
    }

    [Theory]
    [InlineData("purify absent out", "no such folder")]
    [InlineData("purify in strategy=turn-to-zero", "OUT is missing")]
    [InlineData("purify in in", "would change the input")]
    [InlineData("purify in out tau=33", "does not fit 32×32")]
    [InlineData("purify in out strategy=turn-to-zro", "turn-to-zero")]
    [InlineData("purify in out strategy=replace-from-other", "donors=DIR")]
    [InlineData("purify in out seed=x", "whole number")]
    [InlineData("purify in out --devices abacus", "no device 'abacus'")]
    [InlineData("compare in in/00.png", "two images, or two folders")]
    [InlineData("scan in/00.png", "is a file")]
    [InlineData("scan in --out in/00.png", "names no HTML file")]
    public void Bad_input_starts_nothing(string command, string message)
    {
        Assert.Contains(message, Run(command).Expect(2).Error);
        Assert.False(Directory.Exists(folder["out"]));
    }

    private ToolResult Run(string command) => Tool.RunUPure(folder.Root, command.Split(' '));
}
