using System.Text.Json;

namespace UPure.Benchmarks;

/// <summary>
/// <c>upure scan</c> with every detector, from start to exit. <c>UPURE_BENCHMARK_POOL</c> names a pool of real 32×32 images to
/// use
/// in place of made-up ones.
/// </summary>
internal sealed class Scanning : IGroup
{
    public string Name => "scan";

    public IEnumerable<Figure> Run(Bench bench)
    {
        var (small, count) = Scan(bench, Pool(bench, "once", 1));
        string? real = Environment.GetEnvironmentVariable("UPURE_BENCHMARK_POOL");
        var (run, images) = real is null ? (small, count) : Scan(bench, Path.GetFullPath(real));
        yield return Figure.Under(
            $"`upure scan`, {images:N0} {(real is null ? "made-up" : "real")} images", run.Seconds, 60, Figure.Time);

        // Temporary files have no names, so their size shows only in the disk's free space.
        string million = Pool(bench, "million", 20);
        var disk = new DriveInfo(Path.GetTempPath());
        long free = disk.AvailableFreeSpace, least = free;
        using var watch = new Timer(_ => least = Math.Min(least, disk.AvailableFreeSpace), null, 0, 200);
        var (large, many) = Scan(bench, million);
        yield return Times($"{many:N0} made-up images", large.Seconds, $"{count:N0}", small.Seconds, 24);
        yield return Figure.Under("Its peak memory", large.PeakMemory, 1e9, Figure.Memory);
        yield return Figure.Under("Its temporary space", free - least, 2e9, Figure.Memory);

        string folder = Photographs.Photos(bench);
        string[] files = [.. ImageFolder.List(folder).Select(name => Path.Join(folder, name))];
        double decoding = bench.Best(() => Workers.For(files.Length, index => ImageFile.Read(files[index])), runs: 3);
        double scanning = bench.Best(() => bench.UPure("scan", folder, "--format", "json"), runs: 3);
        yield return Times(
            $"`upure scan`, {files.Length:N0} photographs", scanning, "decoding them in a warm process", decoding, 3);
    }

    private static Figure Times(string work, double seconds, string unit, double unitSeconds, double most) => new(
        work, Figure.Time(seconds), $"{Figure.Time(unitSeconds)}, {unit}", $"{seconds / unitSeconds:F1}×", $"at most {most}×",
        seconds <= most * unitSeconds);

    private static (ProgramRun Run, int Images) Scan(Bench bench, string pool)
    {
        var run = bench.UPure("scan", pool, "--format", "json");
        return (run, JsonElement.Parse(run.Output).GetProperty("images").GetArrayLength());
    }

    // All different, since copies would spare the detectors some work.
    private static string Pool(Bench bench, string name, int batches)
    {
        for (int batch = 0; batch < batches; batch++)
        {
            Synthetic.WriteBatch(
                Synthetic.Images(bench.Images.Shape, bench.Images.Count, batch), bench.PathOf($"{name}/data_batch_{batch}.bin"));
        }

        return bench.PathOf(name);
    }
}
