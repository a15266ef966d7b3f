namespace UPure.Pools;

/// <summary>A file whose rows hold images.</summary>
internal abstract class Table(PoolFile file, string name) : Container(file, name)
{
    public List<PoolEntry> Rows { get; } = [];

    public override IEnumerable<PoolEntry> Entries => Rows;

    protected PoolFile Source => File!;

    protected void NameClasses(string[] classes)
    {
        Classes = classes;
        foreach (var entry in Rows.Where(entry => entry.Label < classes.Length))
        {
            entry.Class = classes[entry.Label!.Value];
        }
    }

    protected void AddRows(long count)
    {
        Limits.CheckRows(Source, count);
        Rows.AddRange(Enumerable.Range(0, (int)count).Select(row => new PoolEntry(this, row)));
    }
}
