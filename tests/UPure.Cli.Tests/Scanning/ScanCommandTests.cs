using System.Text.Json;
using UPure.Collections.Tests;

namespace UPure.Cli.Tests;

public sealed class ScanCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_lattice_for_a_training_size_is_listed_with_that_size()
    {
        Pattern enlarged = (_, _, y, x) => y / 3 % 2 == 0 && x / 3 % 2 == 0 ? 30 : 0;
        for (int index = 0; index < 40; index++)
        {
            var scene = Pictures.Scene(index, 96, 96);
            folder.Save($"in/{index:D2}.png", index < 8 ? scene.With(enlarged) : scene);
        }

        var scan = Run("scan in --format json").Expect().Json;

        var finding = Assert.Single(scan.GetProperty("findings").EnumerateArray());
        Assert.Equal(("periodic", 32, 8), (Text(finding, "detector"), Number(finding, "size"), Number(finding, "images")));
        Assert.Equal(Enumerable.Range(0, 8).Select(index => $"{index:D2}.png"),
            finding.GetProperty("paths").Deserialize<string[]>()!.Order());
        Assert.Equal([32, 64], scan.GetProperty("sizes").Deserialize<int[]>()!);
        Assert.Contains("'upure purify POOL OUT --size 32'", Run("scan in --size 32").Expect().Output);
    }

    [Fact]
    public void A_patch_is_shown_and_only_filter_is_advised_and_copies_are_not_flagged()
    {
        Pattern patch = (_, channel, y, x) =>
            y is >= 3 and < 8 && x is >= 9 and < 14 ? (y * 7 + x * x * y + channel) % 3 == 0 ? 255 : -255 : 0;
        for (int index = 0; index < 70; index++)
        {
            var scene = Pictures.Scene(Math.Min(index, 60));
            folder.Save($"in/{index:D2}.png", index < 12 ? scene.With(patch) : scene);
        }

        string output = Run("scan in").Expect().Output;

        Assert.Contains("Suspicious: 12 of 70 images", output);
        Assert.Contains("12 images share a patch of 5×5 pixels at the same place in each", output);
        Assert.Contains("Not flagged: 10 images are copies of one picture", output);
        Assert.Contains("upure filter", output);
        Assert.DoesNotContain("purify", output);
        Assert.Contains("<h2>12 images share a patch", File.ReadAllText(folder["scan.html"]));
    }

    [Fact]
    public void A_size_that_cannot_be_scanned_is_refused() => Assert.Contains("--size 4", Run("scan in --size 4").Expect(2).Error);

    private static string? Text(JsonElement json, string key) => json.GetProperty(key).GetString();

    private static int Number(JsonElement json, string key) => json.GetProperty(key).GetInt32();

    private ToolResult Run(string command) => Tool.RunUPure(folder.Root, command.Split(' '));
}
