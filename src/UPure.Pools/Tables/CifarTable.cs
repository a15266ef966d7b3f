using System.Text;
using System.Text.RegularExpressions;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A binary batch of CIFAR-10 or CIFAR-100: each row is one or two label bytes, then a planar 32×32 image.</summary>
internal sealed partial class CifarTable : Table
{
    private const int Side = 32, ImageBytes = 3 * Side * Side, RowsAtOnce = 64;
    private static readonly PixelLayout Layout = new(3, Side, Side, Planar: true, Numbers.Bytes);
    private readonly int labelBytes;

    private CifarTable(PoolFile file, string name, int labelBytes, Handles handles)
        : base(file, name)
    {
        this.labelBytes = labelBytes;
        AddRows(file.Length / RowBytes);
        foreach (var rows in Rows.Chunk(RowsAtOnce))
        {
            byte[] bytes = file.Shared(handles).ReadBytes((long)rows[0].Row * RowBytes, rows.Length * RowBytes);
            Array.ForEach(rows, entry => entry.Label = bytes[(entry.Row - rows[0].Row) * RowBytes + labelBytes - 1]);
        }
    }

    public override string? Split =>
        Path.GetFileName(Name).StartsWith("data_batch", StringComparison.Ordinal) ? "train" : base.Split;

    private int RowBytes => labelBytes + ImageBytes;

    /// <summary>The format has no header, so a file is told by its length and its labels. Null for any other file.</summary>
    public static CifarTable? Open(PoolFile file, string name, Handles handles, Inventory inventory)
    {
        bool official = BatchName().IsMatch(Path.GetFileName(name));
        int labelBytes = official ? 1 : file.Length % (1 + ImageBytes) == 0 ? 1 : file.Length % (2 + ImageBytes) == 0 ? 2 : 0;
        var table = labelBytes == 0 ? null : new CifarTable(file, name, labelBytes, handles);
        if (official && file.Length % table!.RowBytes != 0)
        {
            inventory.Fail(name, file.Location, new($"{file.Location} is cut short in row {table.Rows.Count}. Fetch it again."));
        }

        return official || table?.Rows.TrueForAll(entry => entry.Label < 100) == true ? table : null;
    }

    /// <summary>Whether this is the name of a batch in CIFAR's Python version, which is a pickle.</summary>
    public static bool IsPickle(string name) =>
        BatchName().IsMatch(Path.GetFileName(name) + ".bin") || name.EndsWith("cifar-100-python/train", StringComparison.Ordinal);

    /// <summary>Takes the classes' names from the list that comes with the batches.</summary>
    public void FindClasses(Func<string, PoolFile?> beside, Handles handles)
    {
        if (beside(labelBytes == 1 ? "batches.meta.txt" : "fine_label_names.txt") is { } list)
        {
            NameClasses(Encoding.UTF8.GetString(list.ReadAll(handles.For(list.OnDisk), 1 << 20))
                .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
        }
    }

    public override byte[] Read(int row, Handles handles) =>
        Damage.Guard(LocationOf(row), () => Source.Shared(handles).ReadBytes((long)row * RowBytes + labelBytes, ImageBytes));

    public override ImageShape? StatedShape(byte[] bytes) => Layout.Shape;

    public override ImageValues Open(int row, byte[] bytes, Pool pool) => Layout.Read(bytes);

    public override void CheckSize(int size)
    {
        if (size != Side)
        {
            throw new InputException($"{Source.Location}: CIFAR's format holds 32×32 images only. Leave out --size.");
        }
    }

    public override void Write(Stream output, Revision revision, Handles handles)
    {
        foreach (var entry in Rows.Where(revision.Keeps))
        {
            byte[] row = Source.Shared(handles).ReadBytes((long)entry.Row * RowBytes, RowBytes);
            revision.Replacement(entry)?.CopyTo(row, labelBytes);
            output.Write(row);
        }
    }

    [GeneratedRegex(@"^(data_batch_[0-9]+|test_batch)\.bin$")]
    private static partial Regex BatchName();
}
