using UPure.Workspaces;

namespace UPure.Benchmarks;

/// <summary>What the groups that train share.</summary>
internal static class Trainings
{
    /// <summary>
    /// Names the 5,000 images that docs/results.md describes. Without it, synthetic ones stand in, and BA means nothing.
    /// </summary>
    private const string Variable = "UPURE_BENCHMARK_CIFAR";

    /// <summary>The recipe of experiments/cifar10-small.yaml, which the peer has too.</summary>
    public const string SmallRecipe = """
          algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
          model: convnet
          training: { batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2 }
        """;

    /// <summary>The folder with <c>data_batch_1.bin</c> and <c>test_batch.bin</c>.</summary>
    public static string Cifar(this Bench bench) => Environment.GetEnvironmentVariable(Variable) is { } folder
        ? Path.GetFullPath(folder)
        : Path.GetDirectoryName(Synthetic.WriteCifar(bench, "cifar", bench.Scale(4000, 500)))!;

    /// <summary>Runs an experiment in a new workspace. <paramref name="more"/> continues its <c>base</c>.</summary>
    public static (double Seconds, Workspace Workspace) Train(this Bench bench, string more, params string[] overrides)
    {
        string workspace = bench.PathOf($"train-{Guid.NewGuid():N}");
        string file = bench.Write("train.yaml", $"base:\n  dataset: {{ use: cifar10, labels: {bench.Scale(1000, 100)} }}\n{more}");
        var run = bench.UPure(
            ["run", file, $"dataset.path={bench.Cifar()}", "--workspace", workspace, "--devices", "cpu", .. overrides]);
        return (run.Seconds, Workspace.Open(workspace));
    }

    public static double MeanBa(this Workspace workspace) => workspace.Jobs().Average(job => job.Metrics["ba"]);
}
