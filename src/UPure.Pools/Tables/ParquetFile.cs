using ParquetSharp;
using ParquetSharp.IO;

namespace UPure.Pools;

/// <summary>A leaf of a Parquet schema.</summary>
/// <param name="Path">Such as <c>image.bytes</c>.</param>
/// <param name="Type">How its values are stored.</param>
/// <param name="IsText">Whether its byte arrays are strings.</param>
/// <param name="Repeats">Whether it lies in a list.</param>
internal sealed record Leaf(string Path, PhysicalType Type, bool IsText, bool Repeats);

/// <summary>An open Parquet file, read by cells through Apache Arrow's reader, a page at a time.</summary>
internal sealed class ParquetFile : IDisposable
{
    private const long GroupBytes = 96 << 20;
    private readonly PoolFile file;
    private readonly ManagedRandomAccessFile source;
    private readonly ParquetFileReader reader;
    private readonly Dictionary<int, CellReader> columns = [];
    private readonly Dictionary<(int Group, int Leaf), (long Row, Exception Fault)> damage = [];

    // The first row of each row group, and then the number of rows.
    private readonly List<long> starts = [0];
    private (int Index, RowGroupReader Reader)? group;
    private double decoded;

    private ParquetFile(PoolFile file, Stream content)
    {
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnableBufferedStream();
        properties.EnablePageChecksumVerification();
        this.file = file;
        source = new(new Slice(content, 0, file.Length));
        reader = new(source, properties);
        var metadata = reader.FileMetaData;
        Leaves = [.. Enumerable.Range(0, metadata.NumColumns).Select(metadata.Schema.Column).Select(LeafOf)];
        double bytes = 0;
        for (int index = 0; index < metadata.NumRowGroups; index++)
        {
            using var rows = reader.RowGroup(index);
            starts.Add(starts[^1] + Math.Clamp(rows.MetaData.NumRows, 0, int.MaxValue));
            Limits.CheckUnpacked(file, bytes += rows.MetaData.TotalByteSize);
        }
    }

    public IReadOnlyList<Leaf> Leaves { get; }

    public IReadOnlyDictionary<string, string> Notes => reader.FileMetaData.KeyValueMetadata;

    public long Rows => starts[^1];

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    public static ParquetFile Of(PoolFile file, Handles handles) =>
        handles.Get(file, () => Native(() => new ParquetFile(file, file.Shared(handles))));

    public Cell[] Read(long row) => [.. Leaves.Select((_, leaf) => Read(row, leaf))];

    /// <summary>Quick for rows in order.</summary>
    /// <exception cref="InvalidDataException">The column is damaged at or before this row of its row group.</exception>
    public Cell Read(long row, int leaf)
    {
        int index = group is var (open, _) && starts[open] <= row && row < starts[open + 1]
            ? open
            : starts.FindLastIndex(start => start <= row);
        if (damage.TryGetValue((index, leaf), out var known) && row >= known.Row)
        {
            throw known.Fault;
        }

        try
        {
            return Native(() =>
            {
                var column = Column(index, leaf, row - starts[index]);
                while (column.Row < row - starts[index])
                {
                    column.Next();
                }

                var cell = column.Next();
                cell.Values.ForEach(value => decoded += value.Length);
                return cell;
            });
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            damage[(index, leaf)] = (row, fault);
            CloseGroup();
            throw;
        }
    }

    /// <summary>
    /// For a reader of each row in turn. The stated sizes count a value of a dictionary once, however often it is used.
    /// </summary>
    public void CheckDecoded() => Limits.CheckUnpacked(file, decoded);

    /// <summary>Writes the file again with its schema, notes, compression and row groups; large ones are split.</summary>
    /// <param name="output">Stays open.</param>
    /// <param name="revise">Gives a row's cells, or null to drop it.</param>
    public void Copy(Stream output, Func<long, Cell[]?> revise)
    {
        using var builder = new WriterPropertiesBuilder();
        foreach (var (index, leaf) in Leaves.Index().Where(_ => starts.Count > 1))
        {
            using var first = reader.RowGroup(0);
            using var chunk = first.MetaData.GetColumnChunkMetaData(index);
            builder.Compression(leaf.Path, chunk.Compression);
            if (leaf is { Type: PhysicalType.ByteArray, IsText: false })
            {
                builder.DisableDictionary(leaf.Path).DisableStatistics(leaf.Path);
            }
        }

        using var properties = builder.Build();
        using var target = new ManagedOutputStream(output, leaveOpen: true);
        using var schema = reader.FileMetaData.Schema.GroupNode;
        try
        {
            using var writer = new ParquetFileWriter(target, schema, properties, Notes);
            foreach (var rows in Groups(revise))
            {
                using var written = writer.AppendRowGroup();
                for (int leaf = 0; leaf < Leaves.Count; leaf++)
                {
                    using var column = written.NextColumn();
                    CellWriter.Write(column, rows.Select(cells => cells[leaf]));
                }
            }

            writer.Close();
        }
        catch (ParquetException fault)
        {
            throw new IOException($"{FirstLine(fault).Split("Exception: ")[^1].Split(" : ")[0]}. Make room, and run again.",
                fault);
        }
    }

    public void Dispose()
    {
        CloseGroup();
        reader.Dispose();
        source.Dispose();
    }

    private static Leaf LeafOf(ColumnDescriptor column)
    {
        using var path = column.Path;
        return new(path.ToDotString(), column.PhysicalType, IsText(), column.MaxRepetitionLevel > 0);

        bool IsText()
        {
            try
            {
                using var logical = column.LogicalType;
                return logical.Type is LogicalTypeEnum.String or LogicalTypeEnum.Json;
            }
            catch (ArgumentOutOfRangeException)
            {
                // The binding has no name for newer types, such as geometry.
                return false;
            }
        }
    }

    private static T Native<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is OutOfMemoryException
            || (fault is ParquetException && fault.Message.Contains("alloc", StringComparison.Ordinal)))
        {
            throw new IOException("One of its pages needs more memory than there is. Write it with smaller row groups.", fault);
        }
        catch (ParquetException fault)
        {
            throw new InvalidDataException($"Parquet's reader says: {FirstLine(fault)}.", fault);
        }
    }

    private static string FirstLine(Exception fault) =>
        fault.Message.Split("(message: '")[^1].Split('\n')[0].TrimEnd(')', '\'', '.', ' ');

    private IEnumerable<List<Cell[]>> Groups(Func<long, Cell[]?> revise)
    {
        var (rows, bytes, ends) = (new List<Cell[]>(), 0L, starts.ToHashSet());
        for (long row = 0; row < Rows; row++)
        {
            if (revise(row) is { } cells)
            {
                rows.Add(cells);

                // A cell's lists take more memory than a number does.
                bytes += cells.Sum(cell => 200 + cell.Values.Sum(value => 32L + value.Length));
            }

            if (rows.Count > 0 && (bytes > GroupBytes || ends.Contains(row + 1)))
            {
                yield return rows;
                (rows, bytes) = ([], 0);
            }
        }
    }

    private CellReader Column(int index, int leaf, long row)
    {
        if (group?.Index != index)
        {
            CloseGroup();
            group = (index, reader.RowGroup(index));
        }

        if (!columns.TryGetValue(leaf, out var column) || column.Row > row)
        {
            column?.Dispose();
            columns.Remove(leaf);
            columns[leaf] = column = CellReader.Of(group.Value.Reader.Column(leaf));
        }

        return column;
    }

    private void CloseGroup()
    {
        columns.Values.ToList().ForEach(column => column.Dispose());
        columns.Clear();
        group?.Reader.Dispose();
        group = null;
    }
}
