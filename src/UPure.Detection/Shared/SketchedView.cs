using System.Runtime.InteropServices;

namespace UPure.Detection;

/// <summary>One sketch for each of some images of a view, in a spool.</summary>
/// <param name="View">The view.</param>
/// <param name="Places">The place in the view of each row.</param>
/// <param name="Spool">Where the sketches are.</param>
/// <param name="Sketcher">Makes them.</param>
internal sealed record SketchedView(View View, int[] Places, Spool Spool, Sketcher Sketcher)
{
    private const int RowsAtOnce = 64;

    private readonly long start = Spool.Reserve((long)Places.Length * Sketches.Padded(Sketcher.Values));

    public int Count => Places.Length;

    public int Values => Sketcher.Values;

    /// <summary>The values of a sketch with its padding.</summary>
    public int Length => Sketches.Padded(Values);

    /// <summary>The deviation of the product of two unrelated sketches.</summary>
    public float Chance => Sketches.Scale * Sketches.Scale * MathF.Sqrt(Values);

    /// <summary>A value for each row as one for each image of the view. Those without a row get 0.</summary>
    public float[] ByPlace(float[] ofRows)
    {
        float[] values = new float[View.Count];
        for (int row = 0; row < Count; row++)
        {
            values[Places[row]] = ofRows[row];
        }

        return values;
    }

    public void Write(int row, ReadOnlySpan<sbyte> sketch) => Spool.Write(AddressOf(row), MemoryMarshal.AsBytes(sketch));

    public sbyte[] Read(int row)
    {
        var sketch = new sbyte[Length];
        Spool.Read(AddressOf(row), MemoryMarshal.AsBytes(sketch.AsSpan()));
        return sketch;
    }

    public void Read(int first, int count, Sketches into) => into.Read(Spool, AddressOf(first), count);

    /// <summary>Fills in, for each template, its product with every row.</summary>
    public void Multiply(Sketches templates, IReadOnlyList<float[]> products)
    {
        using var buffers = new ThreadLocal<Sketches>(() => new(RowsAtOnce, Values));
        View.For((Count + RowsAtOnce - 1) / RowsAtOnce, batch =>
        {
            int first = batch * RowsAtOnce, count = Math.Min(RowsAtOnce, Count - first);
            Span<int> four = stackalloc int[4 * RowsAtOnce];
            Read(first, count, buffers.Value!);
            for (int template = 0; template < products.Count; template++)
            {
                if (template % 4 == 0)
                {
                    buffers.Value!.Multiply(0, count, templates, template, four);
                }

                var target = products[template].AsSpan(first, count);
                for (int row = 0; row < count; row++)
                {
                    target[row] = four[4 * row + template % 4];
                }
            }
        });
    }

    private long AddressOf(int row) => start + (long)row * Length;
}
