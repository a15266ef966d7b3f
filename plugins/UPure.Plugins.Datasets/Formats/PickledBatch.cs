using System.Collections;
using System.Text;
using Razorvine.Pickle;

namespace UPure.Plugins.Datasets;

/// <summary>
/// A pickled dictionary of lists and NumPy arrays. The pickle is parsed as data: nothing that it names is ever called.
/// </summary>
internal sealed class PickledBatch(IDictionary entries)
{
    static PickledBatch()
    {
        foreach (string core in (string[])["numpy.core", "numpy._core"])
        {
            Register($"{core}.multiarray", "_reconstruct", _ => new NumpyArray());
            Register($"{core}.multiarray", "scalar", args => new NumpyArray(Array.Empty<object>(), args[0], false, args[1]));
            Register($"{core}.numeric", "_frombuffer", args => new NumpyArray(args[2], args[1], args[3] is "F", args[0]));
        }

        Register("numpy", "dtype", args => new NumpyType(Text(args[0])));
        Register("_codecs", "encode", args => Encoding.Latin1.GetBytes((string)args[0]));
    }

    public static PickledBatch Parse(Stream pickle)
    {
        object content;
        try
        {
            using var unpickler = new Unpickler();
            content = unpickler.load(pickle.Rationed(Limits.PickleMemory));
        }
        catch (Exception fault) when (fault is not InvalidDataException)
        {
            // The library lets any exception through, from a failed cast to an allocation that a damaged length asks for.
            throw new InvalidDataException("It is not a whole pickle of plain lists and NumPy arrays.", fault);
        }

        return new(content as IDictionary ?? throw new InvalidDataException("Its pickle is not a dictionary."));
    }

    public IEnumerable<double> Numbers(string key) =>
        Get(key) is ArrayList list
            ? list.Cast<object?>().SelectMany(item => Numbers(key, item is NumpyArray { Data.Length: > 8 } ? null : item))
            : Numbers(key, Get(key));

    /// <summary>A matrix of bytes, row after row.</summary>
    public byte[] Bytes(string key, int rows, int columns)
    {
        if (Get(key) is not NumpyArray { Type.Code: "u1" } array || !array.Shape.SequenceEqual([rows, columns])
            || array.Data.Length != (long)rows * columns)
        {
            throw new InvalidDataException($"Its '{key}' is not a {rows}×{columns} array of uint8, with one row for each label.");
        }

        return array.ColumnMajor
            ? [.. Enumerable.Range(0, array.Data.Length).Select(index => array.Data[index % columns * rows + index / columns])]
            : array.Data;
    }

    private static IEnumerable<double> Numbers(string key, object? value) => value switch
    {
        int number => [number],
        NumpyArray { Type.Code: "u1" or "i1" } array => array.Data.Select(number => (double)number),
        NumpyArray { Type: { Code: "i4" or "u4", LittleEndian: true } } array when array.Data.Length % 4 == 0 =>
            array.Data.Chunk(4).Select(bytes => (double)BitConverter.ToInt32(bytes)),
        NumpyArray { Type: { Code: "i8" or "u8", LittleEndian: true } } array when array.Data.Length % 8 == 0 =>
            array.Data.Chunk(8).Select(bytes => (double)BitConverter.ToInt64(bytes)),
        _ => throw new InvalidDataException($"Its '{key}' are not whole numbers."),
    };

    // Python 2 has one type for text and bytes, and a file loaded and saved again by Python 3 may hold either.
    private static string? Text(object value) => value is byte[] bytes ? Encoding.Latin1.GetString(bytes) : value as string;

    private static void Register(string module, string name, Func<object[], object> construct) =>
        Unpickler.registerConstructor(module, name, new Constructor(construct));

    private object? Get(string key) => entries.Keys.Cast<object>().FirstOrDefault(name => Text(name) == key) is { } found
        ? entries[found]
        : throw new InvalidDataException($"Its pickle has no '{key}', so it may belong to another data set.");

    private sealed class Constructor(Func<object[], object> make) : IObjectConstructor
    {
        public object construct(object[] args) => make(args);
    }

    // The library finds the two __setstate__ methods by their name.
    private sealed class NumpyType(string? code)
    {
        public string? Code => code;

        public bool LittleEndian { get; private set; }

        public void __setstate__(object[] state) => LittleEndian = Text(state[1]) == "<";
    }

    private sealed class NumpyArray()
    {
        public NumpyArray(object shape, object type, bool columnMajor, object data)
            : this() => __setstate__([1, shape, type, columnMajor, data]);

        public int[] Shape { get; private set; } = [];

        public NumpyType? Type { get; private set; }

        public bool ColumnMajor { get; private set; }

        public byte[] Data { get; private set; } = [];

        public void __setstate__(object[] state)
        {
            Shape = [.. ((object[])state[1]).Select(size => checked((int)(size as long? ?? (int)size)))];
            Type = (NumpyType)state[2];
            ColumnMajor = state[3] is true or 1;
            Data = state[4] as byte[] ?? Encoding.Latin1.GetBytes((string)state[4]);
        }
    }
}
