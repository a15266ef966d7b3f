using System.IO.Compression;
using System.Runtime.InteropServices;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>One of NumPy's arrays as a whole, for exchange with other programs: a <c>.npy</c> file, or a member of an <c>.npz</c>.</summary>
public sealed class NumpyArray
{
    private const long MostNumbers = 1 << 28;
    private const int BlockBytes = 4 << 20;

    private readonly string path;
    private readonly string? member;
    private readonly ArrayHeader header;
    private readonly Numbers numbers;

    private NumpyArray(string location, long length, string path, string? member)
    {
        (Location, this.path, this.member) = (location, path, member);
        header = Damage.Guard(location, () =>
        {
            // The header is read with seeks, which a zip member does not allow.
            using var zip = OpenZip();
            using var stream = length > 0 ? Open(zip, skipped: 0) : Stream.Null;
            return ArrayHeader.Read(new MemoryStream(stream.ReadBytes((int)Math.Min(length, 1 << 17))));
        });
        numbers = Numbers.Of(header)
            ?? throw new InputException($"{location} holds values of the type {header.Type}. Save a plain array of numbers.");
        if (header.Start + header.Bytes > length)
        {
            throw new InputException($"{location} is cut short. Save or copy it again.");
        }
    }

    /// <summary>What messages call it.</summary>
    public string Location { get; }

    public long[] Shape => header.Shape;

    /// <summary>Its shape as Python prints it.</summary>
    public string ShapeText => Text(Shape);

    public static string Text(params long[] shape) => $"({string.Join(", ", shape)}{(shape.Length == 1 ? "," : "")})";

    /// <param name="path">A <c>.npy</c> file.</param>
    /// <param name="location">What messages call it, if not by its path.</param>
    public static NumpyArray Open(string path, string? location = null) =>
        new(location ?? path, Damage.Guard(location ?? path, () => LengthOf(path)), path, member: null);

    /// <summary>The arrays of an <c>.npz</c> file, by name. Each is opened when it is asked for.</summary>
    public static Dictionary<string, Func<NumpyArray>> OpenAll(string path, string? location = null) => Damage.Guard(location ?? path, () =>
    {
        using var zip = LengthOf(path) > 0 ? ZipFile.OpenRead(path) : throw new EndOfStreamException();
        return zip.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)).DistinctBy(entry => entry.FullName)
            .Select(entry => (entry.FullName, entry.Length))
            .ToDictionary(
                entry => entry.FullName[..^4],
                entry => (Func<NumpyArray>)(() => new($"'{entry.FullName[..^4]}' of {location ?? path}", entry.Length, path, entry.FullName)));
    });

    /// <summary>Writes images as N×H×W×C bytes.</summary>
    public static void Write(Stream output, IReadOnlyImageSet images)
    {
        var (channels, height, width) = images.Shape;
        new ArrayHeader("'|u1'", false, [], 0).Write(output, [images.Count, height, width, channels]);
        int size = images.Shape.Size, rows = Math.Max(1, BlockBytes / size);
        byte[] block = new byte[rows * size];
        for (int start = 0; start < images.Count; start += rows)
        {
            int count = Math.Min(rows, images.Count - start);
            Workers.For(count, row => Transpose(images[start + row], block.AsSpan(row * size, size), channels));
            output.Write(block, 0, count * size);
        }
    }

    /// <summary>Writes 64-bit integers or 32-bit floats.</summary>
    public static void Write<T>(Stream output, ReadOnlySpan<T> values, params long[] shape)
        where T : unmanaged
    {
        string type = typeof(T) == typeof(long) ? "'<i8'" : typeof(T) == typeof(float) ? "'<f4'" : throw new NotSupportedException();
        new ArrayHeader(type, false, [], 0).Write(output, shape);
        output.Write(MemoryMarshal.AsBytes(values));
    }

    /// <summary>All values, the last index running fastest.</summary>
    /// <exception cref="InputException">One is NaN or infinite.</exception>
    public double[] ReadNumbers() => Damage.Guard(Location, () =>
    {
        Limits.CheckSize(Location, (long)header.Bytes, Math.Min(MostNumbers * numbers.Size, Array.MaxLength));
        using var zip = OpenZip();
        using var stream = Open(zip, header.Start);
        byte[] bytes = stream.ReadBytes((int)header.Bytes);
        double[] values = new double[bytes.Length / numbers.Size];
        for (int place = 0; place < values.Length; place++)
        {
            values[place] = Finite(numbers.Read(bytes, header.ColumnMajor ? ColumnMajorPlace(place) : place), place);
        }

        return values;
    });

    /// <summary>
    /// Images of a known shape, with their channels last or first. They are bytes, or other numbers from 0 to 255, or floats
    /// that all lie between 0 and 1.
    /// </summary>
    /// <param name="shape">Each image's shape.</param>
    /// <param name="count">How many there must be.</param>
    public ImageSet ReadImages(ImageShape shape, int count) => Damage.Guard(Location, () =>
    {
        long[] last = [count, shape.Height, shape.Width, shape.Channels], first = [count, shape.Channels, shape.Height, shape.Width];
        bool interleaved = Shape.SequenceEqual(last);
        if (!interleaved && !Shape.SequenceEqual(first) && !(shape.Channels == 1 && Shape.SequenceEqual(last.AsSpan(0, 3))))
        {
            throw new InputException($"{Location} has the shape {ShapeText}, and must have {Text(last)}: images, height, width and channels.");
        }

        if (!header.HasRows)
        {
            throw new InputException($"{Location} is in Fortran's order. Save it again through numpy.ascontiguousarray.");
        }

        var images = new ImageSet(shape, count);
        double scale = numbers == Numbers.Bytes ? 1 : Scale(shape.Size, count);
        ForEachRow(shape.Size, count, (index, row) =>
        {
            // In place: a level is no longer than the number that it comes from.
            for (int place = 0; place < shape.Size && numbers != Numbers.Bytes; place++)
            {
                row[place] = byte.CreateSaturating(Math.Round(numbers.Read(row, place) * scale));
            }

            Transpose(row[..shape.Size], images[index], interleaved ? shape.PlaneSize : 1);
        });
        return images;
    });

    private static long LengthOf(string path) => ((FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).Length;

    /// <summary>Of a matrix with so many rows.</summary>
    private static void Transpose(ReadOnlySpan<byte> source, Span<byte> target, int rows)
    {
        int columns = source.Length / rows;
        var (lines, length) = (Math.Min(rows, columns), Math.Max(rows, columns));
        var (read, write) = rows <= columns ? (1, rows) : (columns, 1);
        for (int line = 0; line < lines; line++)
        {
            var from = source[(rows <= columns ? line * columns : line)..];
            var to = target[(rows <= columns ? line : line * rows)..];
            for (int place = 0; place < length; place++)
            {
                to[place * write] = from[place * read];
            }
        }
    }

    private double Scale(int size, int count)
    {
        // Floats that end between these are normalised, or are shares that were not clipped. As levels they would be black.
        const double Rounding = 1.002, DarkestWhite = 8;
        var extremes = new (double Least, double Most)[count];
        ForEachRow(size, count, (index, row) =>
        {
            for (int place = 0; place < size; place++)
            {
                double value = Finite(numbers.Read(row, place), (long)index * size + place);
                extremes[index] = (Math.Min(extremes[index].Least, value), Math.Max(extremes[index].Most, value));
            }
        });
        var (least, most) = (extremes.DefaultIfEmpty().Min(image => image.Least), extremes.DefaultIfEmpty().Max(image => image.Most));
        double scale = numbers.Kind is 'f' or 'b' && most <= Rounding ? 255 : 1;
        return least * scale > -1 && most < 256 && (numbers.Kind != 'f' || most is <= Rounding or >= DarkestWhite)
            ? scale
            : throw new InputException($"{Location} has values from {least:G4} to {most:G4}. Clip its images to 0–255, or to 0–1 as floats.");
    }

    private void ForEachRow(int size, int count, RowAction use)
    {
        int rowBytes = size * numbers.Size, rows = Math.Max(1, BlockBytes / rowBytes);
        byte[] block = new byte[rows * rowBytes];
        using var zip = OpenZip();
        using var stream = Open(zip, header.Start);
        for (int start = 0; start < count; start += rows)
        {
            int read = Math.Min(rows, count - start);
            stream.ReadExactly(block, 0, read * rowBytes);
            Workers.For(read, row => use(start + row, block.AsSpan(row * rowBytes, rowBytes)));
        }
    }

    private ZipArchive? OpenZip() => member is null ? null : ZipFile.OpenRead(path);

    private Stream Open(ZipArchive? zip, int skipped)
    {
        var stream = zip?.GetEntry(member!)!.Open() ?? File.OpenRead(path);
        stream.ReadBytes(skipped);
        return stream;
    }

    private double Finite(double value, long place) => double.IsFinite(value)
        ? value
        : throw new InputException(
            $"{Location} holds {(double.IsNaN(value) ? "a NaN" : "an infinity")} at index " +
            $"{place / (long)Shape.Skip(1).Aggregate(1.0, (all, size) => all * size)}. Every value must be a finite number.");

    private int ColumnMajorPlace(long place)
    {
        long stored = 0;
        for (int axis = Shape.Length - 1; axis >= 0; place /= Shape[axis--])
        {
            stored = stored * Shape[axis] + place % Shape[axis];
        }

        return (int)stored;
    }

    private delegate void RowAction(int index, Span<byte> row);
}
