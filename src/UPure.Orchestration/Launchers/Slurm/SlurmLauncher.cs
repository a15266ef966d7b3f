using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>What came of submitting a graph.</summary>
/// <param name="Stages">The stages in the jobs that were submitted.</param>
/// <param name="Queued">Stages that were in the queue already.</param>
/// <param name="Deferred">Stages that Slurm had no room for, and that the queued jobs will take on.</param>
public sealed record SlurmReceipt(int Stages, int Jobs, int GpuJobs, int Queued, int Deferred);

/// <summary>Hands a graph's unfinished stages to Slurm, in bundles that wait for those they read.</summary>
public sealed class SlurmLauncher(Workspace workspace, WorkerCommandLine worker, SlurmOptions options, IWorkObserver observer)
{
    private const int LargestArray = 1000;
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);
    private readonly SlurmJobs queue = new(workspace);
    private readonly Sbatch sbatch = new(SlurmLedger.LogPath(workspace, "\0"), worker, options);
    private readonly Dictionary<string, List<Bundle>> submitted = [];

    /// <summary>Returns once every stage is in a job, or sure to be taken on by one.</summary>
    public SlurmReceipt Submit(StageGraph graph, double checkpointSeconds, CancellationToken cancellation)
    {
        int? queuedBefore = null;
        for (var pause = TimeSpan.FromSeconds(1); ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            var (queued, deferred, isSafe) = Offer(graph, checkpointSeconds, cancellation);
            if (isSafe)
            {
                var jobs = submitted.Values.SelectMany(bundles => bundles).ToList();
                int stages = jobs.Sum(job => job.Stages.Count);
                return new(stages, jobs.Count, jobs.Count(job => job.Request.Gpu), queuedBefore ?? queued, deferred);
            }

            if (queuedBefore is null)
            {
                observer.Info(
                    $"Waiting for room in Slurm's queue ({sbatch.Refusal}).\nAfter Ctrl+C, the same command goes on.");
            }

            queuedBefore ??= queued;
            cancellation.WaitHandle.WaitOne(pause);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private (int Queued, int Deferred, bool IsSafe) Offer(
        StageGraph graph, double checkpointSeconds, CancellationToken cancellation)
    {
        using var held = SlurmLedger.Lock(workspace, cancellation);
        var ledger = SlurmLedger.Read(workspace);
        var jobs = queue.Jobs(ledger);
        var names = jobs.Select(job => job.Name).ToHashSet();
        ledger.Jobs = ledger.Jobs.Where(entry => names.Contains(entry.Key)).ToDictionary();
        ledger.Clusters.IntersectWith(jobs.Select(job => job.Cluster));

        var jobOf = new Dictionary<string, string>();
        foreach (var job in jobs)
        {
            var stages = ledger.Jobs.ContainsKey(job.Name)
                ? ledger.WorkOf(job)?.Stages.Select(stage => $"{stage.Id}") ?? []
                : [job.Name[queue.Prefix.Length..]];
            stages.ToList().ForEach(stage => jobOf[stage] = job.Id);
        }

        var left = graph.LeftIn(workspace);
        var unfinished = left.Select(stage => stage.Id).ToHashSet();
        List<Stage> fresh =
        [
            .. left.Where(stage => !jobOf.ContainsKey($"{stage.Id}"))
                .Select(stage => stage with { Needs = [.. stage.Needs.Where(unfinished.Contains)] }),
        ];
        var bundles = Prepare(fresh, graph.Stages.Any(stage => stage.IsTraining), checkpointSeconds);

        // Work that another file has left in the backlog stays there.
        ledger.Backlog.ForEach(bundle => bundle.Stages.RemoveAll(stage => unfinished.Contains(stage.Id)));
        ledger.Backlog.RemoveAll(bundle => bundle.Stages is []);
        var deferred = SubmitAll(bundles, ledger, jobOf, cancellation);
        ledger.Backlog.AddRange(deferred);
        ledger.Write(workspace);

        var working = deferred is [] ? [] : queue.Jobs(ledger).Select(ledger.WorkOf).OfType<Bundle>().ToList();
        bool isSafe = deferred.TrueForAll(bundle => working.Exists(other => other.Covers(bundle)));
        return (left.Count - fresh.Count, deferred.Sum(bundle => bundle.Stages.Count), isSafe);
    }

    private List<Bundle> Prepare(List<Stage> stages, bool graphTrains, double checkpointSeconds)
    {
        // In a grid without trainings, the time limit can only be meant for the other stages.
        SlurmRequest RequestOf(Stage stage) => new(
            Gpu: stage.UsesTorch && options.Gpus > 0,
            Long: stage.IsTraining || !graphTrains || SlurmWorker.RanOutOfTime(workspace.Stages.State(stage.Id)));

        foreach (var stage in stages)
        {
            string device = stage.UsesTorch && options.Gpus > 0 ? "cuda:0" : Devices.Cpu;
            var task = new StageTask(stage.Id, stage.Job, device, options.Cpus, checkpointSeconds);
            AtomicFile.Write(
                SlurmLedger.TaskPath(workspace, stage.Id),
                file => JsonSerializer.Serialize(file, task, OrchestrationJson.Default.StageTask));
        }

        string setup = string.Join('\n', [worker.Program, .. worker.Arguments, $"{options}", LibTorchFolder.Chosen]);
        return Bundle.Of(stages, RequestOf, $"{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(setup)):x16}");
    }

    /// <summary>Returns the bundles that found no room, in order. If Slurm refuses one outright, none stays queued.</summary>
    private List<Bundle> SubmitAll(
        List<Bundle> bundles, SlurmLedger ledger, Dictionary<string, string> jobOf, CancellationToken cancellation)
    {
        var homes = bundles.Index().SelectMany(entry => entry.Item.Stages.Select(stage => (stage.Id, entry.Index)))
            .ToDictionary();
        string Holder(StageId need) => homes.TryGetValue(need, out int home) ? $"#{home}" : jobOf[$"{need}"];
        string Awaited(Bundle bundle) => string.Join(' ', bundle.Needs().Select(Holder).Distinct().Order());

        // Should room run out, one job without a GPU and as many trainings as possible make the best use of it.
        var scout = options.Gpus > 0 ? bundles.Find(bundle => !bundle.Request.Gpu && !bundle.Needs().Any()) : null;
        int Rank(Bundle bundle) => ReferenceEquals(bundle, scout) ? 0 : bundle.Request.Long && !bundle.Needs().Any() ? 1 : 2;
        var arrays = bundles.GroupBy(bundle => (Rank: Rank(bundle), bundle.Request, Awaited(bundle)))
            .OrderBy(array => array.Key.Rank);

        var clusters = ledger.Clusters.ToHashSet();
        try
        {
            // Limits often differ between the partitions with and without GPUs.
            HashSet<bool> full = [];
            foreach (var array in arrays.ToList())
            {
                if (!full.Contains(array.Key.Request.Gpu) && array.First().Needs().All(need => jobOf.ContainsKey($"{need}"))
                    && !SubmitArray([.. array], ledger, jobOf, cancellation))
                {
                    full.Add(array.Key.Request.Gpu);
                }
            }
        }
        catch (InputException)
        {
            if (submitted.Count > 0)
            {
                SlurmJobs.Cancel(ledger, [.. queue.Jobs(ledger).Where(job => submitted.ContainsKey(job.Name))]);
            }
            else
            {
                // The cluster's name may be what is wrong.
                ledger.Clusters = clusters;
            }

            ledger.Write(workspace);
            throw;
        }

        return bundles.FindAll(bundle => !jobOf.ContainsKey($"{bundle.Stages[0].Id}"));
    }

    /// <summary>Slurm takes an array whole or not at all, so a refused one is halved. False if room ran out.</summary>
    private bool SubmitArray(
        List<Bundle> bundles, SlurmLedger ledger, Dictionary<string, string> jobOf, CancellationToken cancellation)
    {
        string[] after = [.. bundles[0].Needs().Select(need => jobOf[$"{need}"]).Distinct()];
        for (int size = LargestArray; bundles.Count > 0 && size > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            var part = bundles[..Math.Min(size, bundles.Count)];
            var first = part[0].Stages[0].Id;
            string name = $"{queue.Prefix}{++ledger.Serial}-{(part.Count == 1 ? $"{first}" : first.Kind.Word)}";
            ledger.Jobs[name] = new(part);
            Record(ledger);
            if (sbatch.TrySubmit(name, part[0].Request, part.Count, after) is not { } id)
            {
                size = part.Count / 2;
                continue;
            }

            Record(ledger);
            submitted[name] = part;
            bundles.RemoveRange(0, part.Count);
            foreach (var (index, bundle) in part.Index())
            {
                bundle.Stages.ForEach(stage => jobOf[$"{stage.Id}"] = part.Count == 1 ? id : $"{id}_{index}");
            }
        }

        return bundles.Count == 0;
    }

    private void Record(SlurmLedger ledger)
    {
        ledger.Clusters.UnionWith(sbatch.Clusters?.Split(',', StringSplitOptions.RemoveEmptyEntries).Except(["all"]) ?? []);
        ledger.Write(workspace);
    }
}
