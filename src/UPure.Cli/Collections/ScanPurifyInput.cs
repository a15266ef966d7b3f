using UPure.Curation;
using UPure.Detection;
using UPure.Pools;

namespace UPure.Cli;

/// <summary>
/// The pool, the output and the trusted images of purify, any of which may be in S3. A pool there is fetched whole.
/// </summary>
internal sealed class ScanPurifyInput : IDisposable
{
    private readonly ScanBuckets buckets;
    private readonly ShardedPool input;
    private readonly RemoteOutput? remote;
    private readonly string address;

    public ScanPurifyInput(Invocation invocation, string output)
    {
        var (arguments, options) = (invocation.Arguments, ScanSession.OptionsOf(invocation));
        string path = arguments.GetRequiredValue(PoolArguments.Input);
        (buckets, address) = (new(invocation.Cancellation), output);
        input = new([ShardList.Whole(path, buckets)], buckets, options with { Without = output }, 0);
        try
        {
            remote = IObjectStore.IsAddress(output) ? new(input, output) : null;
            remote?.Check();
            (Pool, Output) = (input.Open(0), remote?.StageFor(0) ?? output);
            if (arguments.GetValue(ScanOptions.Trusted) is [_, ..] paths)
            {
                const long Bytes = ScanPlan.DefaultScratch / 10;
                using var trusted =
                    new ShardedPool(ShardList.Of(ScanOptions.Expand(paths), buckets, new(Bytes)).Shards, buckets, options, 0);
                Trusted = ScanSteps.ReadTrusted(trusted, arguments.GetValue<int?>("--size"), Bytes);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Pool Pool { get; }

    /// <summary>Where to write on this machine.</summary>
    public string Output { get; }

    public TrustedImages? Trusted { get; }

    /// <summary>Uploads the output, if it is for S3.</summary>
    public WrittenPool Publish(WrittenPool written)
    {
        remote?.Begin();
        remote?.Publish(0);
        remote?.End();
        return remote is null ? written : written with { Path = address };
    }

    public void Dispose()
    {
        Trusted?.Dispose();
        input.Dispose();
        buckets.Dispose();
    }
}
