namespace UPure.Benchmarks;

/// <summary>The commands that should answer at once.</summary>
internal sealed class StartUp : IGroup
{
    public string Name => "start";

    public IEnumerable<Figure> Run(Bench bench)
    {
        string file = bench.Write("start.yaml", """
            name: start
            base: { dataset: shapes, attack: { use: grid, rate: 0.05 }, algorithm: fixmatch, model: convnet }
            matrix:
              defense: [none, upure]
              seed: [0, 1, 2]
            """);

        foreach (string[] command in (string[][])[["--help"], ["plan", file]])
        {
            yield return Figure.Under($"`upure {command[0]}`", bench.Best(() => bench.UPure(command)), 0.4, Figure.Time);

            // A loader that is not glibc's reports nothing, which proves nothing.
            string log = bench.LoaderLog(command);
            if (log.Contains("libcoreclr", StringComparison.Ordinal))
            {
                bool loads = log.Contains("libtorch", StringComparison.OrdinalIgnoreCase);
                yield return new("Whether it loads libtorch", loads ? "yes" : "no", Target: "no", IsMet: !loads);
            }
        }
    }
}
