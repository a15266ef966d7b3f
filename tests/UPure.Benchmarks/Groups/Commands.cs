using UPure.Workspaces;

namespace UPure.Benchmarks;

/// <summary>What it costs to hand a pool to a command and take it back. The command only renames the array.</summary>
internal sealed class Commands : IGroup
{
    public string Name => "command";

    public IEnumerable<Figure> Run(Bench bench)
    {
        string folder = Path.GetDirectoryName(Synthetic.WriteCifar(bench, "whole", bench.Images.Count))!;
        bench.Write("rename.sh", """mv "$1/pool.npy" "$1/purified.npy" """);
        string file = bench.Write("command.yaml", $$"""
            base:
              dataset: { use: cifar10, path: '{{folder}}' }
              defense: { use: command, kind: purifier, run: sh rename.sh }
            matrix:
              seed: [0, 1, 2]
            """);
        bench.UPure("run", file, "--workspace", bench.PathOf("command"), "--devices", "cpu", "--slots", "1");
        double[] seconds =
            [.. Workspace.Open(bench.PathOf("command")).Jobs().Select(job => job.Stage(StageKind.Fit)!.Result!.Seconds)];
        yield return Figure.Under($"Handing {bench.Images.Count:N0} images to a command, and storing what it gives back",
            seconds.Min(), 2, Figure.Time);
        yield return new("The same in a new worker, which first loads the data and libtorch", Figure.Time(seconds.Max()));
    }
}
