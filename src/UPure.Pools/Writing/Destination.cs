using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Where a pool's copy goes: a folder for a folder, and a file for a file.</summary>
/// <param name="Folder">The folder that is written to.</param>
/// <param name="FileName">The file's name in it; null if the pool is a folder.</param>
internal sealed record Destination(string Folder, string? FileName)
{
    /// <summary>The copy, as a pool's path.</summary>
    public string Location => FileName is null ? Folder : Folder == "." ? FileName : Path.Join(Folder, FileName);

    // A file has a journal of its own, so that several runs can write their shards into one folder.
    private string JournalName => FileName is null ? Journal.FileName : $".{FileName}.upure.jsonl";

    /// <summary>For a pool that is a file, an output that is not named like one is a folder for a file of that name.</summary>
    /// <exception cref="InputException">Writing there would change the input, or files that others have written.</exception>
    public static Destination For(Pool pool, string output, Revision revision)
    {
        if (output.Contains("://", StringComparison.Ordinal))
        {
            throw new InputException($"{output} is an address. Write into a folder on disk, and upload that.");
        }

        if (pool.Top is FolderBundle folder)
        {
            string[] names =
                [.. folder.Members.Where(member => !member.File.IsFolder).Select(member => revision.NameOf(member))];
            OutputFolder.Check(output, pool.Root, folder.RealFolders, names, Inventory.IsContainerName);
            return new(output, null);
        }

        string name = Path.GetFileName(pool.Root), given = Path.GetFileName(output);
        if (output.Length == 0)
        {
            throw new InputException("The output has no name. Name a new file or folder.");
        }

        bool sameKind = KindOf(name).Length > 0 && KindOf(given) == KindOf(name);
        bool isFile = !Directory.Exists(output) && (File.Exists(output) || Inventory.IsContainerName(given) || sameKind);
        if (isFile && KindOf(given) != KindOf(name) && Inventory.IsContainerName(name))
        {
            throw new InputException(
                $"The output is of the input's kind, so {output} must end as {name} does. Rename it, or name a folder.");
        }

        string parent = Path.GetDirectoryName(output) is [_, ..] folderName ? folderName : ".";
        var destination = isFile ? new Destination(parent, given) : new(output, name);
        return RealPath.Of(destination.Location) == RealPath.Of(pool.Root)
            ? throw new InputException($"Writing to {output} would change the input {pool.Root}. Name a new file or folder.")
            : Path.Exists(destination.Location) && !destination.IsResultOf(pool)
            ? throw new InputException(
                $"{destination.Location} exists, and upure did not write it from {pool.Root}, or it has changed since. " +
                "Name a new file or folder.")
            : destination;
    }

    public OutputFolder Open(Pool pool) => new(Folder, RealPath.Of(pool.Root), JournalName);

    private bool IsResultOf(Pool pool)
    {
        using var folder = File.Exists(Path.Join(Folder, JournalName)) ? Open(pool) : null;
        return folder?.IsOurs(FileName!, () => ContentHash.OfFile(pool.Root)) == true;
    }

    private static string KindOf(string name) =>
        Path.GetExtension(name).ToLowerInvariant() switch { ".tgz" => ".gz", ".pq" => ".parquet", var other => other };
}
