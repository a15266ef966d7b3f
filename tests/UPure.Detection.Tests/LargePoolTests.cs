using System.Text;
using UPure.Imaging;
using static UPure.Detection.Tests.Marks;

namespace UPure.Detection.Tests;

public sealed class LargePoolTests
{
    // Room for 200 small images at a time.
    private const long Space = 200 * 3072 * 10 / 6;

    [Theory]
    [InlineData("grid")]
    [InlineData("patch")]
    [InlineData("noise")]
    public void A_trigger_in_two_images_of_each_part_is_found_in_bounded_space(string name)
    {
        int[] poisoned = [.. Enumerable.Range(0, 20).Select(at => 80 * at + 7)];
        var mark = name switch { "grid" => Lattice(), "patch" => RandomPatch(4, moving: true), _ => Noise(6) };
        var pool = RealPools.Cifar[..1600].With(mark, poisoned);
        using var search = new PoolSearch(() => new(0), Space);
        int parts = 1;
        foreach (var (index, picture) in pool.Index())
        {
            if (search.IsFull)
            {
                search.NextPart();
                parts++;
            }

            search.Add(index, picture, []);
        }

        var (scan, unmatched) = search.Conclude(pool.Length);
        float[][] margins = [.. pool.Select(picture => Finding.MarginsIn(picture, unmatched))];
        scan = scan.With(unmatched.Select((finding, at) => finding.With([.. margins.Select(image => image[at])])));

        Assert.InRange(parts, 9, 11);
        TriggerTests.AssertFound(poisoned, Assert.Single(scan.Findings).Images);
        Assert.Equal(pool.Length, scan.Measured);
    }

    [Fact]
    public void A_damaged_file_of_patterns_is_refused_with_a_line_or_else_is_harmless()
    {
        var pool = RealPools.Cifar[..300].With(Lattice(), [.. Enumerable.Range(0, 15)])
            .With(RandomPatch(4), [.. Enumerable.Range(20, 15)]).With(White(3), [.. Enumerable.Range(40, 15)]);
        string[] lines =
            Encoding.UTF8.GetString(PatternFile.Format(pool.Scan().Findings, "1.0")).ReplaceLineEndings("\n").Split('\n');
        int refused = 0;
        foreach (var (at, line) in lines.Index().DistinctBy(line => line.Item.Split(':')[0]))
        {
            string key = line.Split(':')[0], comma = line.EndsWith(',') ? "," : "";
            foreach (string value in new[] { "null", "-7", "99999999", "\"AAAA\"", "[null]" })
            {
                try
                {
                    var known = Parse([.. lines[..at], $"{key}: {value}{comma}", .. lines[(at + 1)..]]);
                    Assert.All(Finding.MarginsIn(pool[0], known), margin => Assert.False(float.IsNaN(margin)));
                }
                catch (InputException fault)
                {
                    Assert.Matches(@"^saved\.json, line \d+: ", fault.Message);
                    refused++;
                }
            }
        }

        int radius = Array.FindIndex(lines, line => line.Contains("\"radius\""));
        int start = Array.LastIndexOf(lines, "    {", radius);
        lines[radius] = "\"radius\": \"wide\",";
        Assert.InRange(refused, 100, 5 * lines.Length);
        Assert.StartsWith($"saved.json, line {start + 1}: ", Assert.Throws<InputException>(() => Parse(lines)).Message);
        Assert.StartsWith("saved.json, line 9: ", Assert.Throws<InputException>(() => Parse(lines[..9])).Message);

        static IReadOnlyList<Finding> Parse(string[] lines) =>
            PatternFile.Parse(Encoding.UTF8.GetBytes(string.Join('\n', lines)), "saved.json");
    }
}
