namespace UPure.Benchmarks;

/// <summary>
/// FixMatch's row of the paper's CIFAR-10 table, shrunk. The peer trains once for each of its seven cells, and is spared the
/// attack, the defenses' own work and the image metrics, all of which ours does.
/// </summary>
internal sealed class PaperTable : IGroup
{
    public string Name => "table";

    public IEnumerable<Figure> Run(Bench bench)
    {
        int steps = bench.Scale(400, 5);
        var (ours, workspace) = bench.Train(
            $$"""
            {{Trainings.SmallRecipe}}
              attack: { use: grid, rate: 0.2%, target: 7 }
            matrix:
              defense:
                - none
                - { use: fine-tuning, epochs: 1 }
                - { use: fine-pruning, epochs: 1 }
                - { use: nad, teacher_epochs: 1, epochs: 1 }
                - { use: i-bau, rounds: 1, clean_share: 10% }
                - { use: depud, steps: 10 }
                - upure
            """,
            $"training.steps={steps}");
        var peer = bench.Peer("fixmatch", "table", bench.Cifar(), steps, workspace.Jobs().Count);
        Bench.RequireAgreement("mean BA", workspace.MeanBa(), peer["ba"], bench.IsQuick ? 1 : 0.05);
        yield return Figure.Versus($"Seven defenses of the paper's table, {steps} steps a training", ours, "a PyTorch sweep",
            peer["process"], target: 5);
    }
}
