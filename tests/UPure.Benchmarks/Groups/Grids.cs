using System.Text.Json;

namespace UPure.Benchmarks;

/// <summary>
/// What large experiments cost apart from their work: planning them, finding nothing left to do, and their results.
/// </summary>
internal sealed class Grids : IGroup
{
    public string Name => "grids";

    public IEnumerable<Figure> Run(Bench bench)
    {
        foreach (int jobs in (int[])[bench.Scale(1000, 10), bench.Scale(10_000, 20)])
        {
            string file = Grid(bench, jobs), printed = "";
            double seconds = bench.Best(() => printed = bench.UPure("plan", file, "--format", "json").Output, runs: 3);
            Bench.RequireAgreement("number of jobs", JsonElement.Parse(printed).GetProperty("jobs").GetArrayLength(), jobs, 0);
            yield return new($"`upure plan`, {jobs:N0} jobs", Figure.Time(seconds));
        }

        foreach (int jobs in (int[])[bench.Scale(100, 10), bench.Scale(2000, 20)])
        {
            string[] run = ["run", Grid(bench, jobs), "--workspace", $"grid-{jobs}"];
            yield return new($"`upure run`, {jobs:N0} tiny jobs without training", Figure.Time(bench.UPure(run).Seconds));
            yield return new("The same again, with all finished", Figure.Time(bench.Best(() => bench.UPure(run), runs: 3)));
            string[] results = ["results", "--workspace", $"grid-{jobs}"];
            yield return new("`upure results` of them", Figure.Time(bench.Best(() => bench.UPure(results), runs: 3)));
        }
    }

    private static string Grid(Bench bench, int jobs) => bench.Write($"grid-{jobs}.yaml", $$"""
        name: grid
        base:
          dataset: { use: shapes, train: 100, test: 10, size: 16 }
          attack: { use: grid, rate: 0.05 }
          defense: { use: upure, strategy: turn-to-zero }
        matrix:
          defense.tau: [{{string.Join(", ", Enumerable.Range(1, 10))}}]
          seed: [{{string.Join(", ", Enumerable.Range(0, jobs / 10))}}]
        """);
}
