using UPure.Workspaces;

namespace UPure.Benchmarks;

/// <summary>From starting the program to its printed figures: load a data set, purify it and measure it, without training.</summary>
internal sealed class WholeRun : IGroup
{
    public string Name => "run";

    public IEnumerable<Figure> Run(Bench bench)
    {
        int count = bench.Scale(48_000, 200), runs = 0;
        string batch = Synthetic.WriteCifar(bench, "whole", count);
        string file = bench.Write("whole.yaml", """
            name: whole
            base:
              dataset: { use: cifar10, path: whole }
              defense: { use: upure, strategy: turn-to-zero, tau: 16 }
            """);

        double ours = bench.Best(() => bench.UPure("run", file, "--workspace", $"whole-{runs++}"), runs: 3);
        var metrics = Workspace.Open(bench.PathOf("whole-0")).Jobs().Single().Metrics;
        foreach (int processes in new[] { 1, Environment.ProcessorCount }.Distinct())
        {
            var peer = bench.Peer("pipeline", batch, processes);
            Bench.RequireAgreement("PSNR", metrics["psnr"], peer["psnr"], 0.01);
            Bench.RequireAgreement("SSIM", metrics["ssim"], peer["ssim"], 1e-4);
            yield return Figure.Versus(
                $"`upure run`: purify and measure {count:N0} images", ours,
                $"OpenCV and scikit-image {(processes == 1 ? "in one process" : "on all cores")}", peer["process"], target: 15);
        }
    }
}
