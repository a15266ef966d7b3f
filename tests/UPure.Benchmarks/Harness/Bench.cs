using System.Diagnostics;
using System.Text.Json;

namespace UPure.Benchmarks;

/// <summary>What the groups share: a scratch folder, the images, the clock, and the two programs.</summary>
internal sealed class Bench(bool quick, string upure, string python) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("upure-benchmarks-");

    public bool IsQuick => quick;

    /// <summary>Images of CIFAR-10's shape and number.</summary>
    public ImageSet Images => field ??= Synthetic.Images(new(3, 32, 32), Scale(50_000, 500));

    /// <summary><see cref="Images"/> as a file that the peers read.</summary>
    public string ImagesFile => field ??= Synthetic.WriteBatch(Images, PathOf("images.bin"));

    public SortedSet<string> PeerVersions { get; } = new(StringComparer.OrdinalIgnoreCase);

    public int Scale(int full, int tiny) => quick ? tiny : full;

    public string PathOf(string name)
    {
        string path = Path.Combine(folder.FullName, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>The shortest of several runs in seconds; <paramref name="prepare"/> runs before each and is not timed.</summary>
    public double Best(Action work, Action? prepare = null, int runs = 5) => Enumerable.Range(0, Scale(runs, 1)).Min(_ =>
    {
        prepare?.Invoke();
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });

    /// <summary>The time to purify fresh copies of the images.</summary>
    public double Purify(IReadOnlyImageSet images, SpectralEdit edit, int threads)
    {
        var copy = new ImageSet(images.Shape, images.Count);
        var random = new RandomStream(0);
        Workers.Threads = threads;
        double seconds = Best(
            () => CpuEngine.Instance.Apply(edit, Quantizer.Round, copy, index => random.Fork(index)),
            prepare: () => Workers.For(images.Count, index => images[index].CopyTo(copy[index])),
            runs: 9);
        Workers.Threads = Environment.ProcessorCount;
        return seconds;
    }

    public ProgramRun UPure(params string[] arguments) => ProgramRun.Of(upure, arguments, folder.FullName);

    /// <summary>The names of the native libraries that a command loads, as glibc's loader reports them.</summary>
    public string LoaderLog(params string[] arguments) => ProgramRun.Of(upure, arguments, folder.FullName, ("LD_DEBUG", "files")).Error;

    /// <summary>Runs a script of the peers folder, and gives the figures that it printed and its whole time as <c>process</c>.</summary>
    public Dictionary<string, double> Peer(string script, params object[] arguments)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "peers", $"{script}.py");
        var run = ProgramRun.Of(python, [path, .. arguments.Select(argument => $"{argument}")], folder.FullName);
        var printed = JsonElement.Parse(run.Output);
        PeerVersions.UnionWith(printed.GetProperty("versions").Deserialize<string[]>()!);
        return new(printed.GetProperty("figures").Deserialize<Dictionary<string, double>>()!) { ["process"] = run.Seconds };
    }

    /// <summary>A ratio counts only if both sides did the same work.</summary>
    public static void RequireAgreement(string what, double ours, double peer, double tolerance)
    {
        if (!(Math.Abs(ours - peer) <= tolerance))
        {
            throw new InvalidOperationException($"our {what} is {ours} and the peer's is {peer}.");
        }
    }

    public void Dispose() => folder.Delete(recursive: true);
}
