using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>What became of one shard; see <see cref="WrittenPool"/>.</summary>
public sealed record WrittenShard(
    string Path, int Images, int UpToDate, string[] Warnings, string[] Unverified, FileFault[] Faults);

/// <summary>A pool without some of its images, in its own containers and otherwise unchanged, here or in S3.</summary>
public sealed class FilterOutput
{
    private const string RecordName = ".upure-filter.json";

    private readonly ScanSteps steps;
    private readonly string output;
    private readonly RemoteOutput? remote;

    /// <summary>Checks the output as far as that is cheap; nothing is written yet.</summary>
    /// <exception cref="InputException">Writing there would change the input, or overwrite somebody's files.</exception>
    public FilterOutput(ScanSteps steps, string output)
    {
        (this.steps, this.output) = (steps, output);
        remote = IObjectStore.IsAddress(output) ? new(steps.Pool, output) : null;
        remote?.Check();
        if (remote is not null)
        {
            return;
        }

        if (IsOneShard)
        {
            _ = new PoolWriter(steps.Pool.Open(0), output);
        }
        else if (File.Exists(output) || Pool.IsContainerName(output) || output.Contains("://", StringComparison.Ordinal))
        {
            throw new InputException($"'{output}' is not a folder. Name a new or empty folder for the output.");
        }
        else if (steps.Pool.Shards.FirstOrDefault(
            shard => RealPath.Of(Path.Join(output, shard.Name)) == RealPath.Of(shard.Address)) is { } same)
        {
            throw new InputException(
                $"Writing to {output} would change the input {same.Address}. Name a new or empty folder for the output.");
        }
    }

    private bool IsOneShard => steps.Pool.Shards is [{ Name: "" }];

    /// <param name="pool">The scanned input.</param>
    /// <param name="choice">What to drop.</param>
    /// <param name="inJobs">Writes all shards, given the output and each one's dropped images; null to write them here.</param>
    public IReadOnlyList<WrittenShard> Write(
        ScannedPool pool, FilterChoice choice, Func<string, int[]?[], IReadOnlyList<WrittenShard>>? inJobs)
    {
        int[]?[] dropped =
            [.. pool.ByShard(choice.Dropped.Select(image => image.Index))
                .Select((rows, shard) => pool.WasOpened(shard) ? rows : null)];
        remote?.Begin();
        bool marks = remote is null && !IsOneShard;
        if (marks)
        {
            Directory.CreateDirectory(output);
            OutputMark.Begin(output);
        }

        var written = inJobs?.Invoke(remote is null ? Path.GetFullPath(output) : output, dropped).ToList() ?? [];
        if (inJobs is null)
        {
            steps.EachShard("Writing shards", shard => written.Add(Write(steps.Pool, shard, output, dropped[shard])));
        }

        CopyOthers();
        if (marks)
        {
            OutputMark.End(output, [.. written.SelectMany(shard => shard.Unverified)]);
        }

        remote?.End();
        return written;
    }

    /// <summary>Writes what was dropped and why, as a hidden file in the output or beside it, and gives its path.</summary>
    public string Record(IReadOnlyList<WrittenShard> written, byte[] record)
    {
        if (remote is not null)
        {
            return remote.Put(RecordName, record);
        }

        string place = IsOneShard ? written[0].Path : output;
        string path = Directory.Exists(place)
            ? Path.Join(place, RecordName)
            : Path.Join(Path.GetDirectoryName(place), $".{Path.GetFileName(place)}{RecordName}");
        File.WriteAllBytes(path + ".partial", record);
        File.Move(path + ".partial", path, overwrite: true);
        return path;
    }

    /// <param name="input">The pool.</param>
    /// <param name="shard">Its place in the pool.</param>
    /// <param name="output">Of the whole pool.</param>
    /// <param name="dropped">Indices in the shard; null if it cannot be opened.</param>
    internal static WrittenShard Write(ShardedPool input, int shard, string output, int[]? dropped)
    {
        if (dropped is null)
        {
            return new(output, 0, 0, [], [], []);
        }

        var (pool, name) = (input.Open(shard), input.Shards[shard].Name);
        var remote = IObjectStore.IsAddress(output) ? new RemoteOutput(input, output) : null;
        string target = remote?.StageFor(shard) ?? (name.Length == 0 ? output : Path.Join(output, name));
        if (name.Length > 0)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        }

        var written = new PoolWriter(pool, target).Write("Writing", dropped);
        remote?.Publish(shard);
        string[] Said(IEnumerable<string> messages) => [.. messages.Select(message => input.InUsersWords(shard, message))];
        return new(
            remote is null ? written.Path : output,
            written.Images,
            written.UpToDate,
            Said(written.Warnings),
            Said(written.Unverified),
            [.. pool.Faults.Select(fault => new FileFault(
                input.Shards[shard].NameOf(fault.Path, Directory.Exists(pool.Root)), input.InUsersWords(shard, fault.Message)))]);
    }

    // Licences and READMEs. One that is there already may have been edited, and stays.
    private void CopyOthers()
    {
        using var others = new ShardedPool(steps.Plan.Pool.Others, steps.Pool.Store, steps.Pool.Options, 0);
        foreach (var (index, file) in others.Shards.Index())
        {
            if (remote is not null)
            {
                others.Store.Upload(others.Fetch(index), $"{output.TrimEnd('/')}/{file.Name}", null);
            }
            else if (!File.Exists(Path.Join(output, file.Name)))
            {
                File.Copy(others.Fetch(index), Path.Join(output, file.Name));
            }
        }
    }
}
