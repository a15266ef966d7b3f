using System.Text;
using System.Text.Json;
using UPure.Collections.Tests;
using UPure.Imaging;

namespace UPure.Cli.Tests;

public sealed class GateTests : IDisposable
{
    private readonly TempFolder folder = new();

    // Images 0 to 9 have the patch, and 50 is a copy of 49.
    public GateTests()
    {
        for (int index = 0; index <= 50; index++)
        {
            var scene = Pictures.Scene(Math.Min(index, 49));
            folder.Save($"in/{index:D2}.png", index < 10 ? scene.With(Deliveries.Patch) : scene);
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_saved_trigger_fails_the_gate_in_a_single_image_of_a_new_delivery()
    {
        folder.Save("new/bad.png", Pictures.Scene(100).With(Deliveries.Patch));
        folder.Save("new/good.png", Pictures.Scene(101));

        Run("scan in --save known.json --fail-on-trigger").Expect(3);
        Run("scan new --fail-on-trigger").Expect();
        var gate = Run("scan new --known known.json --save known.json --fail-on-trigger --format json").Expect(3).Json;

        Assert.Equal(["bad.png"], gate.Flagged());
        Assert.Equal("known.json", gate.GetProperty("settings").GetProperty("known")[0].GetString());
        Assert.InRange(gate.GetProperty("date").GetDateTimeOffset(), DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow);
        Assert.Equal([true, false],
            gate.GetProperty("images").EnumerateArray().Select(image => image.GetProperty("suspicion").GetDouble() >= 0.5));
        Run("scan new/good.png --known known.json --fail-on-trigger").Expect();
        Run("filter new out --known known.json").Expect();
        Assert.Equal(["good.png"], ImageFolder.List(folder["out"]));
        Assert.Contains("--save would forget", Run("scan new --save known.json").Expect(2).Error);
    }

    [Fact]
    public void What_the_trusted_images_have_too_is_not_dropped()
    {
        for (int index = 0; index < 10; index++)
        {
            folder.Save($"trusted/{index}.png",
                index < 2 ? Pictures.Scene(200 + index).With(Deliveries.Patch) : Pictures.Scene(200 + index));
        }

        Assert.Contains("which the trusted images have too", Run("filter in out --trusted trusted").Expect().Error);
        Assert.Equal(51, ImageFolder.List(folder["out"]).Count);
    }

    [Fact]
    public void Decisions_as_a_spreadsheet_saves_them_overrule_the_scan_and_the_output_records_why()
    {
        folder.Write("d.csv", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(
            "Note;Path;Decision\r\nok;00.png;Keep\r\n;./20.png; drop\r\n;21.png;\r\n;;\r\n")]);

        Assert.Contains("Apart from 1 flagged image", Run("filter in out --decisions d.csv --drop-duplicates").Expect().Error);

        var record = JsonElement.Parse(File.ReadAllText(folder["out/.upure-filter.json"]));
        Assert.Equal(
            [.. Enumerable.Range(1, 9).Select(index => $"0{index}.png trigger"), "20.png decision", "50.png duplicate"],
            record.GetProperty("dropped").EnumerateArray()
                .Select(image => $"{image.GetProperty("path")} {image.GetProperty("reason")}"));
        Assert.Equal(40, ImageFolder.List(folder["out"]).Count);
        Assert.True(File.Exists(folder["out/00.png"]));
    }

    [Fact]
    public void Taking_much_of_a_class_on_weak_evidence_is_no_success_until_a_reviewer_confirms_it()
    {
        for (int index = 0; index < 200; index++)
        {
            var scene = Pictures.Scene(index);
            folder.Save($"faint/{(index < 40 ? "cats" : "dogs")}/{index}.png", index < 20 ? WithWornPatch(scene, index) : scene);
        }

        var weak = Run("filter faint out --format json").Expect(3);
        folder.Write("d.csv", "path,decision\n" + string.Concat(weak.Json.Flagged().Select(path => $"{path},drop\n")));

        Assert.Matches(@"Much was dropped on weak evidence: \d+ of 40 in cats", weak.Error);
        Assert.False(weak.Json.GetProperty("clean").GetBoolean());
        Run("filter faint out --decisions d.csv").Expect();

        // Its copies differ so much that each is only just a match.
        static Picture WithWornPatch(Picture scene, int index)
        {
            var random = new RandomStream(index);
            for (int at = 0; at < 16; at++)
            {
                int level = (at * at % 7 < 2 ? 210 : 45) + (random.Next(41) - 20);
                Array.ForEach([0, 1024, 2048], plane => scene.Pixels[plane + (at / 4 + index) * 32 + at % 4 + 9] = (byte)level);
            }

            return scene;
        }
    }

    [Theory]
    [InlineData("--decisions", "path,decision\n00.png,keep\n01.png,maybe\n", "f, line 3: 'maybe' is no decision")]
    [InlineData("--decisions", "path,decision\n\n00.png,keep\nother.png,drop\n", "f, line 4: the pool has no image 'other.png'")]
    [InlineData("--decisions", "path,decision\n00.png,keep\n00.png,drop\n", "f, line 3: '00.png' is both")]
    [InlineData("--decisions", "path,decision\n00.png,keep\n01.pn", "f, line 3: the decision is missing")]
    [InlineData("--decisions", "path,score,flagged\n00.png,1,true\n", "f, line 1: this is no file of decisions")]
    [InlineData("--known", "{\n\"suspicious\": true,\n\"findings\": []}", "f, line 3: this is no file of patterns")]
    [InlineData("--known", "path,decision\n", "f, line 1: this is no file of patterns")]
    public void A_damaged_or_foreign_file_is_an_error_with_its_line(string option, string text, string message)
    {
        folder.Write("f", text);

        Assert.Contains(message, Run($"filter in out {option} f").Expect(2).Error);
        Assert.False(Directory.Exists(folder["out"]));
    }

    [Fact]
    public void Several_paths_a_list_of_them_and_little_space_give_the_findings_of_one_folder()
    {
        string[] poisoned = Deliveries.WriteShards(folder["shards"], 12), shards =
            [.. Enumerable.Range(0, 12).Select(at => $"shards/{at:D2}.tar")];
        folder.Write("shards.txt", string.Join("\r\n", shards));

        var whole = Run("scan shards --format json").Expect().Json;

        Assert.Equal(poisoned, whole.Flagged());
        Assert.Equal(whole.Verdict(), Run("filter shards.txt out --format json").Expect().Json.Verdict());
        Assert.Equal(216, Run("scan out --fail-on-trigger --format json").Expect().Json.GetProperty("images").GetArrayLength());
        Assert.Equal(poisoned, Run($"scan {string.Join(' ', shards)} --scratch 1M --format json").Expect().Json.Flagged());
        Assert.Contains("given twice", Run("scan shards shards/00.tar").Expect(2).Error);
    }

    private ToolResult Run(string command) => Tool.RunUPure(folder.Root, command.Split(' '));
}
