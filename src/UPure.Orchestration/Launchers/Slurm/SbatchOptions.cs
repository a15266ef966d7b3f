using System.Globalization;
using System.Text.RegularExpressions;
using UPure.Experiments;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>The <c>slurm</c> section in sbatch's words. Making one checks it.</summary>
internal sealed partial class SbatchOptions
{
    /// <summary>The launcher finds, orders and warns its jobs through these, and reads sbatch's answer.</summary>
    private static readonly string[] Reserved =
    [
        "--job-name", "-J", "--array", "-a", "--dependency", "-d", "--output", "-o", "--error", "-e", "--signal", "--no-requeue",
        "--wrap", "--wait", "-W", "--test-only", "--quiet", "-Q", "--help", "-h", "--usage", "--version", "-V",
    ];

    private readonly SlurmOptions options;
    private readonly List<string> free = [];

    public SbatchOptions(SlurmOptions options)
    {
        this.options = options;
        if (options is { GpuType: not null, Gpus: 0 })
        {
            throw new InputException("slurm.gpu_type names a GPU, and slurm.gpus asks for none. Set slurm.gpus to 1.");
        }

        Clusters = Variable("SBATCH_CLUSTERS") ?? Variable("SLURM_CLUSTERS");
        foreach (var (name, value) in Parse(options.Options ?? ""))
        {
            if (Reserved.Contains(name))
            {
                throw new InputException($"slurm.options: the launcher relies on its own {name}. Leave it out.");
            }

            if (name is "--gpus" or "-G" or "--gpus-per-node" or "--gpus-per-task"
                || (name == "--gres" && $"{value}".Contains("gpu", StringComparison.Ordinal)))
            {
                throw new InputException(
                    $"slurm.options: {name} would hold a GPU for every job. Use slurm.gpus and slurm.gpu_type.");
            }

            if (name is "--clusters" or "--cluster" or "-M")
            {
                Clusters = value;
            }
            else if (name == "--gres")
            {
                OtherResources = value;
            }
            else
            {
                free.Add(value is null ? name : name.Length == 2 ? name + value : $"{name}={value}");
            }
        }
    }

    /// <summary>Where to submit, as sbatch takes it; null for this machine's own cluster.</summary>
    public string? Clusters { get; }

    private string? OtherResources { get; }

    /// <summary>Whether to keep one of sbatch's variables from a submission.</summary>
    public bool Hides(string variable, SlurmRequest request) =>
        variable is "SBATCH_ARRAY_INX" or "SBATCH_WAIT" or "SBATCH_NO_REQUEUE" or "SBATCH_CLUSTERS" or "SLURM_CLUSTERS"
        || (IsBesideGpus(request)
            && (variable is "SBATCH_GRES" or "SBATCH_CONSTRAINT" || variable.Contains("GPU", StringComparison.Ordinal))
            && variable.StartsWith("SBATCH_", StringComparison.Ordinal));

    public IEnumerable<string> For(SlurmRequest request)
    {
        string? gpus = request.Gpu
            ? string.Join(':', new[] { "gpu", options.GpuType, $"{options.Gpus}" }.OfType<string>())
            : null;
        (string Name, object? Value)[] flags =
        [
            ("partition", IsBesideGpus(request) ? options.CpuPartition ?? options.Partition : options.Partition),
            ("account", options.Account),
            ("qos", options.Qos),
            ("cpus-per-task", options.Cpus),
            ("gres", gpus is not null && OtherResources is not null ? $"{gpus},{OtherResources}" : gpus ?? OtherResources),
            ("constraint", IsBesideGpus(request) ? null : options.Constraint),
            ("mem", options.Memory),
            ("time", request.Long ? options.Time : options.ShortTime ?? ShortOf(options.Time)),
        ];
        return flags.Where(flag => flag.Value is not null).Select(flag => $"--{flag.Name}={flag.Value}").Concat(free);
    }

    /// <summary>Without a limit of the user's, any that we chose might exceed the partition's.</summary>
    private static string? ShortOf(string? time) => time is null ? null
        : Minutes(time) is not (> 0 and var whole) ? "60"
        : whole <= 10 ? time
        : $"{Math.Clamp(whole / 4, 10, 60)}";

    /// <summary>Of M, M:S, H:M:S, D-H, D-H:M or D-H:M:S; 0 for anything else, such as "infinite".</summary>
    private static long Minutes(string time)
    {
        if (!TimeLimit().IsMatch(time))
        {
            return 0;
        }

        long[] parts = [.. time.Split('-', ':').Select(part => long.Parse(part, CultureInfo.InvariantCulture))];
        return time.Contains('-') ? (parts[0] * 24 + parts[1]) * 60 + parts.ElementAtOrDefault(2)
            : parts.Length == 3 ? parts[0] * 60 + parts[1]
            : Math.Max(parts[0], Math.Sign(parts[^1]));
    }

    /// <summary>Options with their values, however they are joined. Quotation marks group words; nothing is expanded.</summary>
    private static List<(string Name, string? Value)> Parse(string text)
    {
        if (!string.IsNullOrWhiteSpace(Word().Replace(text, "")))
        {
            throw new InputException($"slurm.options: a quotation mark is not closed in {text}");
        }

        List<(string Name, string? Value)> parsed = [];
        foreach (string word in Word().Matches(text).Select(match => string.Concat(match.Groups["part"].Captures)))
        {
            if (word is ['-', '-', _, ..])
            {
                parsed.Add(word.Split('=', 2) is [var name, var value] ? (name, value) : (word, null));
            }
            else if (word is ['-', var letter, .. var rest] && char.IsAsciiLetter(letter))
            {
                parsed.Add((word[..2], rest.Length > 0 ? rest : null));
            }
            else
            {
                // sbatch would take it for the script.
                (string Name, string? Value) valued = parsed is [.., (var last, null)]
                    ? (last, word)
                    : throw new InputException($"slurm.options: '{word}' belongs to no option. Write --name=value.");
                parsed[^1] = valued;
            }
        }

        return parsed;
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    [GeneratedRegex(@"^([0-9]{1,9}-)?[0-9]{1,9}(:[0-9]{1,9}){0,2}\z")]
    private static partial Regex TimeLimit();

    [GeneratedRegex("""(?:"(?<part>[^"]*)"|'(?<part>[^']*)'|(?<part>[^\s"']))+""")]
    private static partial Regex Word();

    private bool IsBesideGpus(SlurmRequest request) => options.Gpus > 0 && !request.Gpu;
}
