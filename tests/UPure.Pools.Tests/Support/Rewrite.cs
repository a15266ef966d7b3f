namespace UPure.Pools.Tests;

/// <summary>Writes a pool again with an edit whose result any reader can check: each level becomes 255 minus itself.</summary>
internal static class Rewrite
{
    public static ImageEditor Inverter(int? size = null, Action? onEdit = null) => new(
        _ => new FolderEdit(
            (image, _) =>
            {
                onEdit?.Invoke();
                System.Numerics.Tensors.TensorPrimitives.OnesComplement<byte>(image, image);
            },
            "invert"),
        0,
        CpuEngine.Instance)
    {
        Size = size,
    };

    public static ImageEditor Idle(int? size = null) =>
        new(_ => new FolderEdit((_, _) => { }, "idle"), 0, CpuEngine.Instance) { Size = size };

    public static (WrittenPool Written, IReadOnlyList<FileFault> Faults) Run(
        this TempFolder folder, string input, string output, ImageEditor? editor = null, bool keepFormat = true, Func<PoolEntry, bool>? drop = null)
    {
        using var pool = Pool.Open(folder[input]);
        var dropped = pool.Entries.Where(drop ?? (_ => false)).Select(entry => entry.Index);
        return (new PoolWriter(pool, folder[output], editor, keepFormat).Write("", dropped), pool.Faults);
    }

    public static string[] Files(this TempFolder folder, string under) =>
    [
        .. Directory.EnumerateFiles(folder[under], "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder[under], path).Replace('\\', '/'))
            .Where(name => !name.EndsWith(".upure-purify.jsonl", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal),
    ];
}
