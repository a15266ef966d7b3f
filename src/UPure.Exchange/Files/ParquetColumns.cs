using ParquetSharp;

namespace UPure.Exchange;

/// <summary>A table that is built a column at a time, and written as Parquet.</summary>
public sealed class ParquetColumns
{
    private readonly List<(Column Column, Action<ColumnWriter> Write)> columns = [];

    /// <summary>A nullable type makes a column that may have gaps.</summary>
    public void Add<T>(string name, IEnumerable<T> values)
    {
        void Write(ColumnWriter column)
        {
            using var writer = column.LogicalWriter<T>();
            writer.WriteBatch([.. values]);
        }

        columns.Add((new Column<T>(name), Write));
    }

    public void Write(Stream stream, Dictionary<string, string> metadata)
    {
        using var file =
            new ParquetFileWriter(stream, [.. columns.Select(each => each.Column)], keyValueMetadata: metadata, leaveOpen: true);
        using (var group = file.AppendRowGroup())
        {
            columns.ForEach(each => each.Write(group.NextColumn()));
        }

        file.Close();
    }
}
