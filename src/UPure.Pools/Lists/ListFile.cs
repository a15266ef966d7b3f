namespace UPure.Pools;

/// <summary>A row of a list, with its cells trimmed. It knows its place in its file, and can change it.</summary>
internal class Row(int line, string[] cells)
{
    public int Line => line;

    public string[] Cells => cells;

    public string this[int column] => column >= 0 && column < cells.Length ? cells[column] : "";

    public virtual void Remove() => throw new InvalidOperationException("This row is not stored.");

    /// <summary>Changes a cell as it is stored, which may have spaces or quotes that <see cref="Cells"/> lacks.</summary>
    public virtual void Rewrite(int column, Func<string, string> change) => Remove();
}

/// <summary>A file of rows. Training and cleaning read the same rows, and cleaning writes them back.</summary>
internal abstract class ListFile
{
    private static readonly string[] TextExtensions = [".csv", ".tsv", ".tab", ".txt", ".lst", ".list"];

    /// <summary>Its rows, if they name no image but may follow the images' order.</summary>
    public abstract IEnumerable<Row> PlainRows { get; }

    /// <summary>The lengths of those of its lists that are part of no table.</summary>
    public virtual IEnumerable<int> LooseLengths => [];

    public static bool IsListName(string name) =>
        Path.GetExtension(name).ToLowerInvariant() is var extension
        && (TextExtensions.Contains(extension) || extension is ".json" or ".jsonl" or ".ndjson" or ".parquet");

    /// <summary>Whether it is a competition's sample of an answer, whose labels mean nothing.</summary>
    public static bool IsSubmission(string name) => name.Contains("submission", StringComparison.OrdinalIgnoreCase);

    /// <exception cref="Imaging.InputException">It cannot be read.</exception>
    public static ListFile Open(PoolFile file, Handles handles) => Path.GetExtension(file.Name).ToLowerInvariant() switch
    {
        ".parquet" => Damage.Guard(file.Location, () => new ParquetList(file, handles)),
        ".json" => new JsonList(file.ReadAll(handles, Limits.ListBytes), isLines: false),
        ".jsonl" or ".ndjson" => new JsonList(file.ReadAll(handles, Limits.ListBytes), isLines: true),
        _ => new ListText(file.ReadAll(handles, Limits.ListBytes)),
    };

    /// <summary>Its tables of rows that name images. Only JSON can have several.</summary>
    public abstract List<ListTable> Tables(Func<string, Match> find);

    /// <summary>Writes the file with the changes that were made to its rows.</summary>
    public abstract void Write(Stream output, Handles handles);
}
