using System.Text.Json;
using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>Runs the tasks of one step that are not done, each in a job of its own, until all are.</summary>
public delegate void RunTasks(string step, int count, Func<int, bool> isDone);

/// <summary>
/// A scan and a filter as jobs that share a folder. Each task leaves one file there, whole or not at all, so a task that was
/// killed is simply run again, and so is a command that was stopped.
/// </summary>
/// <param name="steps">The scan.</param>
/// <param name="folder">The same on all machines.</param>
public sealed class ShardJobs(ScanSteps steps, string folder)
{
    private const string PlanFile = "plan.json", Read = "read", Merge = "merge", Match = "match", Write = "write";

    private int Shards => steps.Pool.Shards.Count;

    /// <summary>A name for a plan's folder, which changes with the plan and with the files that it reads.</summary>
    public static string KeyOf(ScanPlan plan, string version)
    {
        var local = plan.Pool.Shards.Concat(plan.Trusted).Where(shard => !shard.IsFetched);
        var files = local.Select(shard => ShardList.ListLocal(shard.Address, plan.Without));
        return ContentHash.Of(JsonSerializer.SerializeToUtf8Bytes(new { plan, files, version }))[..16];
    }

    /// <summary>A job's side: does one task.</summary>
    /// <exception cref="InputException">Its input is bad, so that running it again would not help.</exception>
    public static void Work(string folder, string step, int task, IObjectStore store, PoolOptions options)
    {
        var plan = JsonSerializer.Deserialize<ScanPlan>(File.ReadAllBytes(Path.Join(folder, PlanFile)))!;
        using var steps = new ScanSteps(plan, store, options);
        var jobs = new ShardJobs(steps, folder);
        jobs.Save($"{step}-{task}", file => jobs.Work(step, task, file));
    }

    /// <summary>
    /// Each shard is searched, what they pass on is searched as one pool, and the findings are matched with each shard.
    /// </summary>
    public ScannedPool Scan(RunTasks run)
    {
        Directory.CreateDirectory(folder);
        Save(PlanFile, file => file.Write(JsonSerializer.SerializeToUtf8Bytes(steps.Plan)));
        Run(run, Read, Shards);
        Run(run, Merge, 1);
        var (unmatched, scan) = Load($"{Merge}-0", file => (file.ReadFindings(), file.ReadScan()));
        Run(run, Match, unmatched.Count > 0 ? Shards : 0);
        return new(steps, LoadAll(Read, ShardListing.Read), scan, unmatched,
            unmatched.Count > 0 ? LoadAll(Match, ScanFormat.ReadMargins) : []);
    }

    /// <summary>Writes each shard in a job.</summary>
    public IReadOnlyList<WrittenShard> WriteAll(RunTasks run, string output, int[]?[] dropped)
    {
        // Other decisions, or another output, make another step.
        byte[] order = JsonSerializer.SerializeToUtf8Bytes(new WriteOrder(output, dropped));
        string step = $"{Write}.{ContentHash.Of(order)[..8]}";
        Save(step, file => file.Write(order));
        Run(run, step, Shards);
        return LoadAll(step, file => JsonSerializer.Deserialize<WrittenShard>(file.ReadString())!);
    }

    private void Work(string step, int task, BinaryWriter result)
    {
        if (step is Read or Merge)
        {
            using var search = steps.NewSearch();
            (step == Read ? (Action<PoolSearch, int, BinaryWriter>)ReadShard : MergeShards)(search, task, result);
        }
        else if (step == Match)
        {
            bool isEmpty = Load($"{Read}-{task}", file => file.ReadInt32()) == 0;
            result.WriteMargins(isEmpty ? [] : steps.Match(task, Load($"{Merge}-0", ScanFormat.ReadFindings)));
        }
        else
        {
            var order = JsonSerializer.Deserialize<WriteOrder>(File.ReadAllBytes(Path.Join(folder, step)))!;
            result.Write(JsonSerializer.Serialize(FilterOutput.Write(steps.Pool, task, order.Output, order.Dropped[task])));
        }
    }

    private void ReadShard(PoolSearch search, int shard, BinaryWriter result)
    {
        steps.Read(shard, search, 0).Write(result);
        search.PassOn(result, Shards);
    }

    private void MergeShards(PoolSearch search, int task, BinaryWriter result)
    {
        int count = 0;
        steps.EachShard("Merging shards", shard => count += Load($"{Read}-{shard}", file =>
        {
            int images = ShardListing.Read(file).Names.Length;
            search.TakeOver(file, count);
            return images;
        }));
        var (scan, unmatched) = search.Conclude(count);
        result.WriteFindings(unmatched);
        result.WriteScan(scan);
    }

    private void Run(RunTasks run, string step, int count) =>
        run(step, count, task => File.Exists(Path.Join(folder, $"{step}-{task}")));

    private List<T> LoadAll<T>(string step, Func<BinaryReader, T> read) =>
        [.. Enumerable.Range(0, Shards).Select(shard => Load($"{step}-{shard}", read))];

    private T Load<T>(string name, Func<BinaryReader, T> read)
    {
        using var file = new BinaryReader(File.OpenRead(Path.Join(folder, name)));
        return read(file);
    }

    private void Save(string name, Action<BinaryWriter> write)
    {
        string partial = Path.Join(folder, $"{name}.{Path.GetRandomFileName()}");
        using (var stream = File.Create(partial))
        using (var file = new BinaryWriter(stream))
        {
            write(file);
            stream.Flush(flushToDisk: true);
        }

        File.Move(partial, Path.Join(folder, name), overwrite: true);
    }

    private sealed record WriteOrder(string Output, int[]?[] Dropped);
}
