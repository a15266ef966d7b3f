using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A NumPy array with an image in each row.</summary>
internal sealed class ArrayTable : Table
{
    private readonly ArrayHeader header;
    private readonly PixelLayout layout;
    private readonly int rowBytes;

    public ArrayTable(PoolFile file, string name, ArrayHeader header, PixelLayout layout, Handles handles)
        : base(file, name)
    {
        ImageFile.RefuseHuge(layout.Width, layout.Height, file.Location);
        Limits.CheckSize($"{file.Location}: one image", (long)(header.Bytes / Math.Max(1, header.Shape[0])), ImageFile.MaxBytes);
        if (!header.HasRows)
        {
            throw new InputException($"{file.Location} is in Fortran's order. Save it again through numpy.ascontiguousarray.");
        }

        // Its rows could not be kept in step with their labels.
        if (header.Start + header.Bytes > file.Length)
        {
            throw new EndOfStreamException();
        }

        (this.header, rowBytes) = (header, layout.Planes * layout.Shape.PlaneSize * header.Size);
        AddRows(header.Shape[0]);
        this.layout = layout.Numbers == Numbers.Bytes ? layout : WithRange(layout, handles);
    }

    public override byte[] Read(int row, Handles handles) =>
        Damage.Guard(LocationOf(row), () => Source.Shared(handles).ReadBytes(header.Start + (long)row * rowBytes, rowBytes));

    public override ImageShape? StatedShape(byte[] bytes) => layout.Shape;

    public override ImageValues Open(int row, byte[] bytes, Pool pool) => layout.Read(bytes);

    public override void Write(Stream output, Revision revision, Handles handles)
    {
        header.Write(output, layout.Reshaped(header.Shape, Rows.Count(revision.Keeps), revision.Size));
        foreach (var entry in Rows.Where(revision.Keeps))
        {
            output.Write(revision.Replacement(entry) ?? Read(entry.Row, handles));
        }
    }

    /// <summary>Only the values say whether white is 1, 255 or something else.</summary>
    private PixelLayout WithRange(PixelLayout stated, Handles handles)
    {
        var (lowest, highest) = (double.MaxValue, double.MinValue);
        for (int row = 0; row < Rows.Count; row++)
        {
            byte[] values = Read(row, handles);
            for (int at = 0; at < rowBytes / stated.Numbers.Size; at++)
            {
                if (stated.Numbers.Read(values, at) is var value && double.IsFinite(value))
                {
                    (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
                }
            }
        }

        return stated.Spanning(lowest, highest);
    }
}
