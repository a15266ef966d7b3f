using System.CommandLine;
using System.Globalization;
using System.Text;
using UPure.Curation;
using UPure.Detection;
using UPure.Experiments;
using UPure.Imaging;

namespace UPure.Cli;

/// <summary>What scan and filter are given alike.</summary>
internal static class ScanOptions
{
    private const long LeastScratch = 1_000_000;
    private const int LargestList = 256 << 20;
    private const string SlurmKeys = "partition, account, qos, constraint, cpus, memory, time and options";

    public static Option<string[]> Trusted { get; } = new("--trusted")
    {
        Description = "Images that are known to be clean. What they share too is no trigger",
        HelpName = "POOL",
    };

    public static Option<string[]> Known { get; } = new("--known")
    {
        Description = "Patterns that 'scan --save' wrote, which are found even in one image; may be repeated",
        HelpName = "FILE",
    };

    public static Option<bool> FailOnTrigger { get; } = new("--fail-on-trigger") { Description = "Exit with 3 if a trigger is found" };

    public static Option<string> Scratch { get; } = new("--scratch")
    {
        Description = "The temporary space to use, 2G by default. A pool that needs more is scanned in parts",
        HelpName = "SIZE",
    };

    public static Option<string[]> Slurm { get; } = new("--slurm")
    {
        Description = $"What each job asks for; may be repeated. The keys are {SlurmKeys}",
        HelpName = "KEY=VALUE",
    };

    public static Argument<string[]> Pools(string description) => new("POOL")
    {
        Description =
            "A folder of images or of shards; a zip or tar; Parquet, .npy, .npz or CIFAR's .bin; any of these at s3://; " +
            $"or a .txt file that lists such paths. {description}",
        Arity = ArgumentArity.OneOrMore,
    };

    /// <summary>The paths, with each list of paths in place of its own.</summary>
    public static List<string> Expand(IEnumerable<string> paths) => [.. paths.SelectMany(path =>
        Path.GetExtension(path).ToLowerInvariant() is ".txt" or ".lst" or ".list" && File.Exists(path) ? Listed(path) : [path])];

    public static long ScratchOf(ParseResult arguments)
    {
        if (arguments.GetValue(Scratch) is not { } text)
        {
            return ScanPlan.DefaultScratch;
        }

        string size = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int unit = size.Length > 0 ? "KMGT".IndexOf(size[^1], StringComparison.Ordinal) : -1;
        return unit >= 0 && double.TryParse(size[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && number * Math.Pow(1000, unit + 1) is >= LeastScratch and < 1e16 and var bytes
                ? (long)bytes
                : throw new InputException($"--scratch {text}: give a size of at least 1M, such as 500M or 20G.");
    }

    /// <summary>Null unless the work goes to Slurm.</summary>
    public static SlurmOptions? SlurmOf(ParseResult arguments)
    {
        string[] settings = arguments.GetValue(Slurm) ?? [];
        if (arguments.GetValue(LaunchOptions.Launcher) != Launcher.Slurm)
        {
            return settings is [] ? null : throw new InputException("--slurm has no effect without --launcher slurm. Add that.");
        }

        return settings.Aggregate(new SlurmOptions(), (options, setting) => setting.Split('=', 2) switch
        {
            ["partition", var value] => options with { Partition = value },
            ["account", var value] => options with { Account = value },
            ["qos", var value] => options with { Qos = value },
            ["constraint", var value] => options with { Constraint = value },
            ["cpus", var value] when int.TryParse(value, out int cpus) && cpus > 0 => options with { Cpus = cpus },
            ["memory", var value] => options with { Memory = value },
            ["time", var value] => options with { Time = value },
            ["options", var value] => options with { Options = value },
            _ => throw new InputException($"--slurm {setting}: write KEY=VALUE, such as cpus=8. The keys are {SlurmKeys}."),
        });
    }

    private static List<string> Listed(string list)
    {
        string[] lines =
            Encoding.UTF8.GetString(SmallFile.ReadUtf8(list, LargestList, "list of paths")).ReplaceLineEndings("\n").Split('\n');
        var paths = new List<string>();
        foreach (var (index, path) in lines.Select(line => line.Trim().Trim('"')).Index()
            .Where(line => line.Item is not ("" or ['#', ..])))
        {
            string beside = Path.IsPathRooted(path) ? path : Path.Join(Path.GetDirectoryName(list), path);
            paths.Add(IObjectStore.IsAddress(path) ? path : Path.Exists(beside) ? beside : Path.Exists(path) ? path
                : throw new InputException(
                $"{list}, line {index + 1}: there is no folder or file '{path[..Math.Min(path.Length, 200)]}'. " +
                "A list has one path on each line, from its own folder or from the current one."));
        }

        return paths.Count > 0 ? paths : throw new InputException($"{list} lists no path. Write one on each line.");
    }
}
