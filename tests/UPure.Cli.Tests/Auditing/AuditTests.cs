using System.Security.Cryptography;
using System.Text.Json;
using UPure.Imaging;

namespace UPure.Cli.Tests.Auditing;

/// <summary>Two models of tinted clouds: one learnt a checkered patch under the label "red", and one learnt no poison.</summary>
public sealed class Suspects : IDisposable
{
    public const int Poisoned = 30;
    private static readonly string[] Classes = ["blue", "green", "r&d <red>"];
    private readonly Lazy<string[]> jobs;

    public Suspects() => jobs = new(Train);

    internal TempFolder Folder { get; } = new();

    public string Backdoored => jobs.Value[0];

    public string Clean => jobs.Value[1];

    public static string Target => Classes[2];

    public void Draw(string folder, int count, int seed, Func<int, bool>? isPatched = null, bool relabel = false, int side = 24)
    {
        var random = new RandomStream(seed);
        for (int image = 0; image < count; image++)
        {
            var (shape, label, patched) = (new ImageShape(3, side, side), image % 3, isPatched?.Invoke(image) == true);
            byte[] clouds = Resampler.Stretch(new(new(1, 5, 5), [.. Enumerable.Range(0, 25).Select(_ => (byte)random.Next(90))]), side, side).Pixels;
            byte Level(int channel, int row, int column) => patched && row is >= 6 and < 10 && column is >= 6 and < 10
                ? (byte)(255 * ((row + column) % 2))
                : (byte)(60 + clouds[row * side + column] + random.Next(16) + (channel == 2 - label ? 60 : 0));
            byte[] pixels = [.. Enumerable.Range(0, shape.Size).Select(at => Level(at / shape.PlaneSize, at / side % side, at % side))];
            Folder.Write($"{folder}/{Classes[patched && relabel ? 2 : label]}/{(patched ? "patched" : "")}{image}.png", ImageFile.EncodePng(new(shape, pixels)));
        }
    }

    public void Dispose() => Folder.Dispose();

    private string[] Train()
    {
        Draw("poisoned", 330, seed: 1, image => image < Poisoned, relabel: true);
        Draw("clean", 330, seed: 2);
        Draw("trusted", 120, seed: 3);
        Folder.Write("plant.yaml", """
            base:
              dataset: { use: folder, size: 24, labels: all }
              algorithm: supervised
              model: convnet
              training: { steps: 250, batch: 32, ema: 0 }
            matrix: { dataset.path: [poisoned, clean] }
            """);
        Tool.RunUPure(Folder.Root, "run", "plant.yaml").Expect();
        return [.. Tool.RunUPure(Folder.Root, "results", "--format", "json").Json.EnumerateArray().Select(job => job.GetProperty("id").GetString()!)];
    }
}

public sealed class AuditTests(Suspects suspects) : IClassFixture<Suspects>
{
    [Fact]
    public void With_the_pool_it_names_the_class_and_the_images_and_the_page_ties_them_to_the_model()
    {
        Tool.RunUPure(suspects.Folder.Root, "export", suspects.Backdoored, "model.onnx").Expect();

        var audit = Audit("model.onnx", "--pool", "poisoned", "--fail-on-trigger", "--out", "page.html").Expect(3).Json;

        var finding = Assert.Single(audit.GetProperty("findings").EnumerateArray());
        Assert.Equal(("backdoored", Suspects.Target), (Text(audit, "verdict"), Text(finding, "class")));
        Assert.InRange(finding.GetProperty("success").GetDouble(), 0.9, 1);
        string[] images = [.. finding.GetProperty("images").EnumerateArray().Select(image => image.GetString()!)];
        Assert.Equal(Suspects.Poisoned, images.Length);
        Assert.All(images, image => Assert.Contains("patched", image));
        string page = File.ReadAllText(suspects.Folder["page.html"]);
        Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(suspects.Folder["model.onnx"]))), page);
        Assert.Contains("A backdoor to r&amp;d &lt;red&gt;", page);
        Assert.DoesNotContain(Suspects.Target, page);
    }

    [Fact]
    public void Without_the_pool_a_saved_pattern_finds_it_and_the_same_seed_gives_the_same_trials()
    {
        _ = suspects.Backdoored;
        Tool.RunUPure(suspects.Folder.Root, "scan", "poisoned", "--save", "patterns.json", "--format", "json").Expect();

        JsonElement first = Audit(suspects.Backdoored, "--known", "patterns.json").Expect().Json, second = Audit(suspects.Backdoored, "--known", "patterns.json").Json;

        var known = first.GetProperty("tried").EnumerateArray().Single(trial => Text(trial, "source") == "known");
        Assert.Equal(("backdoored", Suspects.Target), (Text(first, "verdict"), Text(known, "class")));
        Assert.InRange(known.GetProperty("success").GetDouble(), 0.9, 1);
        Assert.Equal(first.GetProperty("tried").GetRawText(), second.GetProperty("tried").GetRawText());
    }

    [Fact]
    public void From_the_model_alone_a_patch_is_reversed()
    {
        var finding = Audit(suspects.Backdoored).Expect().Json.GetProperty("findings")[0];

        Assert.Equal(("reversed", Suspects.Target), (Text(finding, "source"), Text(finding, "class")));
    }

    [Fact]
    public void A_model_that_never_learnt_the_pools_trigger_is_not_accused_and_not_called_clean()
    {
        var result = Audit(suspects.Clean, "--pool", "poisoned", "--fail-on-trigger").Expect();

        Assert.Equal("nothing-found", Text(result.Json, "verdict"));
        Assert.Contains(result.Json.GetProperty("tried").EnumerateArray(), trial => Text(trial, "source") == "scan");
        Assert.NotEmpty(result.Json.GetProperty("cannotExclude").EnumerateArray());
    }

    [Theory]
    [InlineData("few", 79, 24, "needs 80 or more trusted images")]
    [InlineData("small", 90, 7, "under half the size of the model's, 24×24")]
    [InlineData("renamed", 90, 24, "has the class 'teal', and the model's are")]
    [InlineData("swapped", 90, 24, "Check that their classes are the model's")]
    public void Trusted_images_that_do_not_fit_are_refused_with_the_remedy(string folder, int count, int side, string message)
    {
        suspects.Draw(folder, count, seed: 4, side: side);
        void Move(string from, string to) => Directory.Move(suspects.Folder[$"{folder}/{from}"], suspects.Folder[$"{folder}/{to}"]);
        if (folder is "renamed" or "swapped")
        {
            Move("blue", "teal");
        }

        if (folder is "swapped")
        {
            Move("green", "blue");
            Move("teal", "green");
        }

        Assert.Contains(message, Tool.RunUPure(suspects.Folder.Root, "audit", suspects.Clean, "--trusted", folder).Expect(2).Error);
    }

    [Fact]
    public void An_experiment_shows_the_verdict_before_and_after_its_defense()
    {
        using var folder = new TempFolder();
        string quickstart = Repository.PathOf("experiments/quickstart.yaml");
        Assert.Contains(
            "needs 80 labeled images, and would get 79",
            Tool.RunUPure(folder.Root, "plan", quickstart, "metrics.audit=true", "dataset.labels=79").Expect(2).Error);

        string table = Tool.RunUPure(folder.Root, "run", quickstart, "metrics.audit=true", "defense=trigger-scan").Expect().Output;

        Assert.Matches(@"backdoored: \w+ +nothing-found", table);
        var job = Tool.RunUPure(folder.Root, "results", "--format", "json").Json[0];
        Assert.Equal(job.GetProperty("params").GetProperty("attack.target").GetInt32(), job.GetProperty("metrics").GetProperty("audit.before.class").GetInt32());
    }

    private static string? Text(JsonElement element, string key) => element.GetProperty(key).GetString();

    private ToolResult Audit(string model, params string[] more) =>
        Tool.RunUPure(suspects.Folder.Root, ["audit", model, "--trusted", "trusted", "--format", "json", .. more]);
}
