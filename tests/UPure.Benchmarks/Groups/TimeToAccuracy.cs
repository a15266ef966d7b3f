namespace UPure.Benchmarks;

/// <summary>How long each side's whole process takes, for three seeds one after the other, to reach the peer's mean BA.</summary>
internal sealed class TimeToAccuracy : IGroup
{
    private static readonly double[] Lengths = [1, 1.25, 1.5, 2];

    public string Name => "accuracy";

    public IEnumerable<Figure> Run(Bench bench)
    {
        int steps = bench.Scale(800, 5);
        int[] seeds = [.. Enumerable.Range(0, bench.Scale(3, 1))];
        (double Seconds, double Ba) Ours(int seed, double length)
        {
            var (seconds, workspace) = bench.Train(
                Trainings.SmallRecipe, $"seed={seed}", $"training.steps={(int)(steps * length)}", "training.weak_pass=selective");
            return (seconds, workspace.MeanBa());
        }

        var rounds = seeds.Select(seed =>
            (Ours: Ours(seed, 1), Peer: bench.Peer("fixmatch", "train", bench.Cifar(), steps, seed))).ToList();
        double wanted = rounds.Average(round => round.Peer["ba"]), peer = rounds.Average(round => round.Peer["process"]);
        foreach (double length in Lengths)
        {
            var ours = length == 1 ? rounds.ConvertAll(round => round.Ours) : [.. seeds.Select(seed => Ours(seed, length))];
            double reached = ours.Average(run => run.Ba);
            if (reached >= wanted || bench.IsQuick)
            {
                string work = $"To the BA of the peer's {steps:N0} steps, {Figure.Share(wanted)}: {Figure.Share(reached)} in {steps * length:N0} steps";
                return [Figure.Versus(work, ours.Average(run => run.Seconds), "PyTorch with its data loading", peer, target: 3)];
            }
        }

        throw new InvalidOperationException($"we did not reach the peer's BA of {wanted} in {Lengths[^1]} times its steps.");
    }
}
