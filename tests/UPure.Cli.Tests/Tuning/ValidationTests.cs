using System.Text.Json;
using UPure.Cli.Tests.Runs;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Tuning;

public sealed class ValidationTests
{
    // Each image is flat, and has a copy. Its level is its number, so that a plugin can tell which it was given.
    private const string Plugins = """
        [Dataset("numbered")]
        public sealed class Numbered : IDataset
        {
            public DatasetContent Load(PluginContext context) => new(["good", "bad"], Draw(0, 80, 2), Draw(200, 20, 1));

            private static LabeledImages Draw(int first, int count, int copies)
            {
                var images = new ImageSet(new(1, 8, 8), count);
                Enumerable.Range(0, count).ToList().ForEach(index => images[index].Fill((byte)(first + index / copies)));
                return new(images, [.. Enumerable.Range(0, count).Select(index => index / copies % 10 == 0 ? 1 : 0)]);
            }
        }

        [Attack("corner")]
        public sealed class Corner : IPoisoner
        {
            public Poisoning Poison(PoisonerContext context)
            {
                context.SaveTable("seen", ("image", Enumerable.Range(0, context.Pool.Count).Select(index => (double)context.Pool[index][1])));
                return new(context.Pool.Subset(context.Victims)) { Trigger = (image, _) => image[0] = 255 };
            }
        }

        [Defense("spy")]
        public sealed class Spy : IInputGuard
        {
            public Guarding Fit(GuardContext context)
            {
                var scored = new List<double>();
                return new()
                {
                    Score = (images, _) =>
                    {
                        var all = Enumerable.Range(0, images.Count).ToList();
                        scored.AddRange(all.Where(index => images[index][0] != 255).Select(index => (double)images[index][1]));
                        context.SaveTable("scored", ("image", scored));
                        return [.. all.Select(index => (double)images[index][0])];
                    },
                };
            }
        }
        """;

    [Fact]
    public void Held_out_images_leave_the_pool_with_their_copies_get_the_trigger_and_are_scored_apart()
    {
        using var grid = new Grid("plugins: [Lab.dll]");
        grid.Write("Lab.dll", PluginCompiler.Parse(Plugins, "Lab").Emit());

        var run = grid.Run(
            "dataset={ use: numbered, validation: 25%, labels: 50% }", "attack={ use: corner, target: bad, source: any }",
            "defense=spy", "algorithm=supervised", "training.steps=20", "--format", "json").Expect();

        int[] Saved(string table) => [.. File.ReadLines(
            Directory.GetFiles(grid[".upure/stages"], table, SearchOption.AllDirectories).Single()).Skip(1).Select(int.Parse)];
        int[] pool = Saved("corner.seen.csv"), heldOut = [.. Saved("spy.scored.csv").Where(image => image < 200)];
        Assert.Equal((60, 20, 2), (pool.Length, heldOut.Length, heldOut.Count(image => image % 10 == 0)));
        Assert.Equal(Enumerable.Range(0, 40), pool.Distinct().Concat(heldOut.Distinct()).Order());

        // The classes cannot be told apart, so the model names the larger.
        var metrics = run.Json[0].GetProperty("metrics");
        string[] names = ["ba", "balanced_accuracy", "val.ba", "val.balanced_accuracy", "val.asr", "val.guard.auroc"];
        Assert.Equal([0.9, 0.5, 0.9, 0.5, 0, 1], names.Select(name => metrics.GetProperty(name).GetDouble()));
        Assert.Contains("always answers 'good' has BA 90.0%. Read the balanced accuracy", run.Error);
        Assert.Contains("the model collapsed (seed 0: balanced accuracy 50.0%", run.Error);
    }

    [Fact]
    public void Optuna_drives_a_search_through_the_command_line_and_the_tuned_view_agrees_with_it()
    {
        string? python = Environment.GetEnvironmentVariable("UPURE_TEST_OPTUNA");
        Assert.SkipWhen(python is null, "Needs a Python with Optuna in UPURE_TEST_OPTUNA; .ci/run installs it.");
        using var folder = new TempFolder();
        string[] small = ["dataset.size=8", "dataset.train=200", "dataset.test=20", "dataset.validation=50%", "training.steps=15",
            "training.batch=4"];
        string path = $"{Path.GetDirectoryName(Tool.UPure)}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}";

        var found = Tool.Run(
            python, folder.Root, [Repository.PathOf("experiments/tuning/search.py"), "2", .. small, "--threads", "1"],
            new() { ["PATH"] = path }).Expect().Json;

        JsonElement Results(params string[] arguments) =>
            Tool.RunUPure(folder.Root, ["results", "--format", "json", .. arguments]).Expect().Json;
        var tuned = Assert.Single(Results("--by", "val.ba-val.asr").EnumerateArray());
        int tau = found.GetProperty("best").GetProperty("tau").GetInt32();
        Assert.Equal((2, tau), (tuned.GetProperty("tried").GetInt32(), tuned.GetProperty("defense.tau").GetInt32()));
        Assert.Equal(found.GetProperty("score").GetDouble(), tuned.GetProperty("score").GetDouble(), 12);
        Assert.Equal(Results($"defense.tau={tau}")[0].GetProperty("metrics").GetProperty("ba").GetDouble(),
            tuned.GetProperty("ba_mean").GetDouble());

        // A short training has curves too.
        string curves = Directory.GetFiles(folder[".upure/stages"], "curves.jsonl", SearchOption.AllDirectories)[0];
        Assert.Equal(3, File.ReadLines(curves).Count(line => line.Contains("\"asr\"", StringComparison.Ordinal)));
    }
}
