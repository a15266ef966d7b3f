using System.Text;
using PhysicalType = ParquetSharp.PhysicalType;

namespace UPure.Pools;

/// <summary>A Parquet file that holds no images, such as Hugging Face's <c>metadata.parquet</c>.</summary>
internal sealed class ParquetList : ListFile
{
    private readonly PoolFile file;
    private readonly List<Row> rows;
    private readonly Dictionary<long, List<(int Leaf, Func<string, string> Change)>?> changes = [];

    public ParquetList(PoolFile file, Handles handles)
    {
        var parquet = ParquetFile.Of(this.file = file, handles);
        Limits.CheckRows(file, parquet.Rows);
        rows = [new(0, [.. parquet.Leaves.Select(leaf => leaf.Path)])];
        for (int row = 0; row < parquet.Rows; row++)
        {
            rows.Add(new ParquetRow(row + 1, [.. parquet.Leaves.Zip(parquet.Read(row), TextOf)], this));
            parquet.CheckDecoded();
        }
    }

    public override IEnumerable<Row> PlainRows => rows;

    public override IEnumerable<int> LooseLengths => [rows.Count - 1];

    public override List<ListTable> Tables(Func<string, Match> find) => ListTable.Best([rows], find) is { } table ? [table] : [];

    public override void Write(Stream output, Handles handles)
    {
        var parquet = ParquetFile.Of(file, handles);
        parquet.Copy(output, row =>
        {
            var edits = changes.GetValueOrDefault(row, []);
            var cells = edits is null ? null : parquet.Read(row);
            edits?.ForEach(edit => cells![edit.Leaf].Values[0] =
                Encoding.UTF8.GetBytes(edit.Change(Encoding.UTF8.GetString(cells[edit.Leaf].Values[0]))));
            return cells;
        });
    }

    private static string TextOf(Leaf leaf, Cell cell) => (leaf, cell.Values) switch
    {
        ({ IsText: true }, [var text]) => ListText.Clean(Encoding.UTF8.GetString(text)),
        ({ Repeats: false, Type: PhysicalType.Int32 }, [var number]) => $"{BitConverter.ToInt32(number)}",
        ({ Repeats: false, Type: PhysicalType.Int64 }, [var number]) => $"{BitConverter.ToInt64(number)}",
        _ => "",
    };

    private sealed class ParquetRow(int line, string[] cells, ParquetList list) : Row(line, cells)
    {
        public override void Remove() => list.changes[Line - 1] = null;

        public override void Rewrite(int column, Func<string, string> change) =>
            list.changes[Line - 1] = [.. list.changes.GetValueOrDefault(Line - 1) ?? [], (column, change)];
    }
}
