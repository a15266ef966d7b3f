using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;
using UPure.Sdk;

namespace UPure.Curation;

/// <param name="Defense">It is fitted to each shape of image.</param>
/// <param name="Identity">Any text that changes whenever the defense's options do.</param>
public sealed record PurifyOptions(IPurifier Defense, string Identity)
{
    /// <summary>With an image's name, it decides that image's random draws.</summary>
    public long Seed { get; init; }

    /// <summary>The path of a pool of clean images, which stand in for an experiment's labeled ones.</summary>
    public string? Donors { get; init; }

    /// <summary>The side that images are brought to first, as a loader does.</summary>
    public int? Size { get; init; }

    /// <summary>Whether files keep their names and formats; otherwise they become PNG.</summary>
    public bool KeepFormat { get; init; }

    /// <summary>Whether the result is scanned.</summary>
    public bool Check { get; init; }

    /// <summary>What the check holds clean images to, in dB.</summary>
    public double LeastPsnr { get; init; }

    /// <summary>Whether images below that limit are excused if they had a trigger, which takes a scan of the input.</summary>
    public bool SparesCarriers { get; init; }

    /// <summary>What these share too is no trigger to the check.</summary>
    public TrustedImages? Trusted { get; init; }

    public IImageEngine Engine { get; init; } = CpuEngine.Instance;

    /// <summary>Gets what the defense reports.</summary>
    public Action<string> Inform { get; init; } = _ => { };

    public Action<string> Warn { get; init; } = _ => { };
}

/// <summary>Edits each image of a pool with a defense, and writes a pool that can stand in for it.</summary>
public sealed class PoolPurifier
{
    private const int TrialImages = 64;
    private readonly Pool pool;
    private readonly PurifyOptions options;
    private readonly PoolDefense defense;
    private readonly ImageEditor editor;
    private readonly PoolWriter writer;

    /// <summary>Checks the output; nothing is written yet.</summary>
    /// <exception cref="InputException">Writing the output would overwrite other files.</exception>
    public PoolPurifier(Pool pool, string output, PurifyOptions options)
    {
        (this.pool, this.options, defense) = (pool, options, new(pool, options));
        editor = new(defense.EditFor, options.Seed, options.Engine) { Size = options.Size };
        writer = new(pool, output, editor, options.KeepFormat);
    }

    /// <summary>Writes what is missing or out of date.</summary>
    /// <exception cref="InputException">No image could be purified.</exception>
    public (WrittenPool Written, SelfCheck? Check) Run()
    {
        defense.Prepare();

        // The scan sees each result as it is made. The writer's own check shows that the output holds those very images.
        using var scanner = !options.Check ? null : new Scanner(pool.Entries.Count, options.Size is { } side ? [side] : null)
        {
            Trusted = options.Trusted,
            Progress = pool.Options.Progress,
            Cancellation = pool.Options.Cancellation,
        };
        writer.Edited = scanner is null ? null : (entry, picture) => scanner.Add(entry.Index, picture);
        var written = pool.All.Spread(TrialImages).Concat(pool.All).Any(CanEdit) ? writer.Write("Purifying", []) : null;
        return written is not { Images: > 0 } ? throw pool.NothingUsable()
            : (written, scanner is null ? null : SelfCheck.Of(pool, written, scanner, options));
    }

    /// <summary>Settings that suit no image start nothing. This is also where a fit to the whole pool has all threads.</summary>
    private bool CanEdit(int index)
    {
        pool.Options.Cancellation.ThrowIfCancellationRequested();
        try
        {
            return pool.Read(index)?.Shape is { } shape
                && editor.IdentityFor(editor.Size is { } side ? new(shape.Channels, side, side) : shape) is not null;
        }
        catch (InputException fault)
        {
            pool.Fail(pool.Entries[index].Name, pool.Entries[index].Location, fault);
            return false;
        }
    }
}
