using System.Text.RegularExpressions;
using UPure.Experiments;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>Submits one job, or one job array.</summary>
/// <param name="logPath">Of a job's log, with a null character in place of its id.</param>
/// <param name="worker">What the job runs.</param>
/// <param name="options">What it asks for.</param>
internal sealed partial class Sbatch(string logPath, WorkerCommandLine worker, SlurmOptions options)
{
    /// <summary>How long before its time limit a job is warned, at the least.</summary>
    public static readonly TimeSpan Warning = TimeSpan.FromSeconds(60);

    // Pre-emption's first SIGTERM, which starts the grace time, goes to a job's steps and not to its batch script. So an idle
    // step
    // passes it on. The worker is no step itself: srun would answer a SIGTERM of its own by killing it.
    private const string WatchingStep = "--overlap --nodes=1 --ntasks=1 --mpi=none --job-name=upure-watch";
    private const string Watcher = "trap 'kill -TERM $$; exit' TERM; while kill -0 $$; do sleep 1; done";

    private readonly SbatchOptions flags = new(options);

    /// <summary>The cluster that has taken a job, or else those that may. Jobs cannot wait for another cluster's.</summary>
    public string? Clusters { get => field ?? flags.Clusters; private set; }

    /// <summary>Slurm's words when it last had no room.</summary>
    public string Refusal { get; private set; } = "";

    /// <summary>The job's id; null if the queue has no room for so many, or an array may not be so large.</summary>
    public string? TrySubmit(string name, SlurmRequest request, int count, IReadOnlyCollection<string> after)
    {
        // Slurm expands % in this path, and drops \.
        string log = logPath.Contains('\\')
            ? "/dev/null"
            : LogOf("%j", part => part.Replace("%", "%%", StringComparison.Ordinal));
        string[] arguments =
        [
            .. flags.For(request),
            .. Clusters is null ? [] : new[] { $"--clusters={Clusters}" },
            .. count == 1 ? [] : new[] { $"--array=0-{count - 1}" },

            // Not afterok: a job fails if any of its stages does, and the next one sees for itself what is there.
            .. after.Count == 0 ? [] : new[] { $"--dependency=afterany:{string.Join(':', after)}" },
            "--parsable", "--requeue", $"--job-name={name}", $"--output={log}", "--open-mode=append",
            $"--signal=B:USR1@{Warning.TotalSeconds}",
        ];

        // With the whole cluster's queue full, sbatch would try again for two minutes.
        var (exitCode, output, error) = SlurmJobs.Run(
            "sbatch", arguments, new(Script(name), variable => flags.Hides(variable, request), GivesUpAt: Retrying().IsMatch));
        if (exitCode == 0 && Answer().Match(output) is { Success: true } answer)
        {
            Clusters = Clusters is not null && answer.Groups["cluster"].Success ? answer.Groups["cluster"].Value : Clusters;
            return answer.Groups["id"].Value;
        }

        Refusal = error.Trim().ReplaceLineEndings(" ");
        return IsFull(error) || (count > 1 && error.Contains("job array", StringComparison.OrdinalIgnoreCase))
            ? null
            : throw new InputException(
                $"sbatch failed: {Refusal}\nCheck the experiment file's slurm section, and that the cluster is up.");
    }

    // Every breach of a policy has the same sentence, which mentions the submit limit. A line before it may name the rule.
    private static bool IsFull(string error) => Retrying().IsMatch(error) || Rule().Match(error) switch
    {
        { Success: true, Value: var rule } => rule.Contains("Submit", StringComparison.Ordinal),
        _ => SubmitLimit().IsMatch(error),
    };

    [GeneratedRegex(@"sleeping and retrying|temporarily un(able|available)")]
    private static partial Regex Retrying();

    [GeneratedRegex(@"\b(QOS|Assoc|Max)[A-Z]\w+")]
    private static partial Regex Rule();

    [GeneratedRegex(@"submi(t|ssion) limit|too many jobs", RegexOptions.IgnoreCase)]
    private static partial Regex SubmitLimit();

    // A site's own wrapper may print more than the id.
    [GeneratedRegex(@"^(?<id>\d+)(;(?<cluster>\S+))?\s*$", RegexOptions.Multiline)]
    private static partial Regex Answer();

    /// <summary>The path of a job's log, with a placeholder for its id and the rest escaped.</summary>
    private string LogOf(string id, Func<string, string> escape) =>
        string.Join(id, logPath.Split('\0').Select(escape));

    private string Script(string name)
    {
        var environment = WorkerCommandLine.EnvironmentFor(options.Cpus);
        if (LibTorchFolder.Chosen is { } libtorch)
        {
            environment[LibTorchFolder.Variable] = Path.GetFullPath(libtorch);
        }

        // With exec, Slurm's signals reach the worker itself.
        string[] command = [worker.Program, .. worker.Arguments, "--slurm-job", name];
        string log = LogOf("\"$SLURM_JOB_ID\"", Shell.Quote);
        return string.Join('\n', [
            "#!/bin/sh",
            .. environment.Select(variable => $"export {variable.Key}={Shell.Quote(variable.Value)}"),
            $"srun {WatchingStep} sh -c \"{Watcher}\" </dev/null >/dev/null 2>&1 &",
            $"exec {string.Join(' ', command.Select(Shell.Quote))} >>{log} 2>&1",
            "",
        ]);
    }
}
