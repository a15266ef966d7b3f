using System.Globalization;
using System.Text.Json;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Runs;

public class PipelineTests
{
    /// <summary>A data set whose class is its brightness, and a defense that reports which images are marked.</summary>
    private static readonly byte[] Probes = PluginCompiler.Parse("""
        [Dataset("levels")]
        public sealed class Levels : IDataset
        {
            public DatasetContent Load(PluginContext context) =>
                new(["dark", "middle", "light"], Labeled(30), Labeled(9)) { Unlabeled = Labeled(170).Images };

            private static LabeledImages Labeled(int count)
            {
                var images = new ImageSet(new(1, 8, 8), count);
                for (int index = 0; index < count; index++) images[index].Fill((byte)(index % 3 * 80 + index % 10));
                return new(images, [.. Enumerable.Range(0, count).Select(index => index % 3)]);
            }
        }

        [Defense("census")]
        public sealed class Census : IPurifier
        {
            public Purification Fit(PurifierContext context)
            {
                int[] Marked(IReadOnlyImageSet images) =>
                    [.. Enumerable.Range(0, images.Count).Where(index => images[index][0] != images[index][1])];
                context.Report("marked", Marked(context.Pool).Length);
                context.Report("marked_middle", Marked(context.Pool).Count(index => context.Pool[index][1] / 80 == 1));
                context.Report("marked_labeled", Marked(context.Labeled.Images).Length);
                context.Report("labeled", context.Labeled.Count);
                return Purification.PerImage((_, _) => { });
            }
        }
        """, "Probes").Emit();

    [Fact]
    public void In_a_pool_without_labels_the_attacker_finds_the_target_class_with_a_classifier()
    {
        using var grid = new Grid();
        grid.Write("Probes.dll", Probes);
        grid.Write("grid.yaml", """
            name: grid
            plugins: [Probes.dll]
            base: { dataset: { use: levels, labels: 15 }, attack: { use: grid, rate: 0.2, target: middle }, defense: census }
            matrix: { attack.source: [target, any] }
            """);

        grid.Run().Expect();

        var (aimed, anywhere) = (grid.Results()[0].GetProperty("metrics"), grid.Results()[1].GetProperty("metrics"));
        string[] counts = ["marked", "marked_middle", "marked_labeled", "labeled"];
        Assert.Equal([40, 40, 0, 15], counts.Select(name => aimed.GetProperty($"defense.{name}").GetDouble()));
        Assert.Equal(1, aimed.GetProperty("trigger_residual").GetDouble());
        Assert.Equal(40, anywhere.GetProperty("defense.marked").GetDouble());
        Assert.InRange(anywhere.GetProperty("defense.marked_middle").GetDouble(), 3, 25);
        Assert.Contains("Lower the rate", grid.Run("attack.rate=0.5", "attack.source=target").Expect(1).Error);
    }

    // SciPy's and scikit-image's figures for the same images. Those with random draws vary a little with the seed,
    // and the perception of replace-from-other falls with the number of donors, which they do not state.
    [Theory]
    [InlineData("strategy: turn-to-zero", 0.01, 33.00, 0.9625, 39.76, 0.9931, 8.88, 7.85, 0.68)]
    [InlineData("strategy: replace-from-other", 0.15, 29.06, 0.9318, 36.20, 0.9795, 18.0, 0.10, 0.68)]
    [InlineData("strategy: add-perturbation", 0.15, 46.98, 0.9953, 53.12, 0.9995, 0.32, 0.005, 1.00)]
    [InlineData("strategy: turn-to-zero, region: band, tau: 4", 0.01, 32.28, 0.9535, 39.90, 0.9928, 8.75, 7.68, 0.08)]
    public void A_job_without_training_gives_the_independent_fidelity_figures(
        string options, double decibels, double wrapPsnr, double wrapSsim,
        double psnr, double ssim, double distortion, double perception, double residual)
    {
        using var grid = new Grid();
        grid.Write("grid.yaml", $$"""
            name: grid
            base:
              dataset: { use: cifar10, labels: 1000 }
              attack: { use: grid, target: 7, rate: 0 }
              defense: { use: upure, {{options}} }
            matrix: { defense.quantize: [wrap, round] }
            include: [{ attack.rate: 0.05 }]
            """);

        var jobs = grid.Run($"dataset.path={Repository.Shared("data/cifar10-5k")}", "--format", "json").Expect().Json;

        double Metric(int job, string name) => jobs[job].GetProperty("metrics").GetProperty(name).GetDouble();
        Assert.Equal(wrapPsnr, Metric(0, "psnr"), decibels);
        Assert.Equal(wrapSsim, Metric(0, "ssim"), decibels / 75);
        Assert.Equal(psnr, Metric(1, "psnr"), decibels);
        Assert.Equal(ssim, Metric(1, "ssim"), decibels / 75);
        Assert.Equal(distortion, Metric(1, "distortion"), 0.005 + distortion * decibels / 3);
        double tolerance = options.Contains("replace", StringComparison.Ordinal) ? 0.1 : 0.005 + perception * decibels / 3;
        Assert.Equal(perception, Metric(1, "perception"), tolerance);
        Assert.Equal(64.3, Metric(1, "rate_sigma"), 0.05);
        Assert.Equal(residual, Metric(2, "trigger_residual"), 0.01);
        Assert.False(jobs[1].GetProperty("metrics").TryGetProperty("trigger_residual", out _));
    }

    [Fact]
    public void PyTorch_loads_an_exported_model_and_finds_the_same_accuracy_and_attack_success()
    {
        using var grid = new Grid();
        string data = Repository.Shared("data/cifar10-5k");
        string testBatch = Directory.GetFiles(data, "test_batch.bin", SearchOption.AllDirectories)[0];
        grid.Write("grid.yaml", """
            name: grid
            base: { attack: { use: grid, target: 7 }, algorithm: supervised, model: convnet, training: { steps: 60, batch: 16 } }
            """);
        var job = grid.Run("dataset=cifar10", $"dataset.path={data}", "--format", "json").Expect().Json[0];
        grid.UPure("export", job.GetProperty("id").GetString()![..4], "model.pt").Expect();
        string manual = File.ReadAllText(Repository.PathOf("docs/models.md")).Split("```python")[1].Split("```")[0];

        string[] scores = Python.Run(grid.Folder, $$"""
            {{manual}}
            import numpy as np
            records = torch.tensor(np.fromfile({{JsonSerializer.Serialize(testBatch)}}, np.uint8)).reshape(-1, 3073)
            labels, images = records[:, 0], records[:, 1:].reshape(-1, 3, 32, 32).float()
            print((convnet(images).argmax(1) == labels).float().mean().item())
            images[:, :, ::2, ::2] += 30
            print((convnet(images.clamp(max=255)).argmax(1) == 7)[labels != 7].float().mean().item())
            """).Split('\n');

        double Metric(string name) => job.GetProperty("metrics").GetProperty(name).GetDouble();
        Assert.InRange(Metric("ba"), 0.15, 1);
        Assert.Equal(Metric("ba"), double.Parse(scores[0], CultureInfo.InvariantCulture), 0.0021);
        Assert.Equal(Metric("asr"), double.Parse(scores[1], CultureInfo.InvariantCulture), 0.0023);
        Assert.Contains("No job's id begins with", grid.UPure("export", "xyz", "model.pt").Expect(2).Error);
    }
}
