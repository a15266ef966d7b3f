using System.IO.Compression;
using System.IO.Hashing;

namespace UPure.Training;

/// <summary>What <c>torch.save</c> writes: a zip file since PyTorch 1.6, and before that a row of pickles.</summary>
internal static class TorchFormat
{
    private const int MaxNesting = 16, MaxEntries = 200_000;

    // Nothing is called either way. A file that asks for anything else was made to do more than hold weights.
    private static readonly string[] Harmless =
    [
        "torch._utils.", "torch._tensor.", "torch.Size", "torch.device", "torch.nn.", "torch.torch_version.", "numpy.dtype",
        "numpy.core.multiarray.", "numpy._core.multiarray.", "numpy.core.numeric.", "numpy._core.numeric.", "collections.",
        "_codecs.encode", "datetime.", "pathlib.Posix", "pathlib.Windows", "pathlib._local.", "__builtin__.set",
        "__builtin__.bytes", "__builtin__.bytearray", "__builtin__.frozenset", "__builtin__.slice", "__builtin__.xrange",
    ];

    public static bool IsZip(ReadOnlySpan<byte> file) => file.StartsWith("PK\u0003\u0004"u8);

    public static bool IsPickle(ReadOnlySpan<byte> file) => file is [0x80, >= 2 and <= 5, ..];

    public static WeightsContent Read(byte[] file)
    {
        var storages = new Dictionary<string, Lazy<ReadOnlyMemory<byte>>>();
        object? root = IsZip(file) ? ReadZip(file, storages) : ReadPickles(file, storages);
        var content = new WeightsContent([], []);
        foreach (var (name, value) in Leaves(root))
        {
            switch (value)
            {
                case PickledObject call when TensorOf(call, storages) is { } tensor:
                    content.Tensors[name] = tensor;
                    break;
                case string text:
                    content.Texts[name] = text;
                    break;
                case List<object?> texts when name == ModelCard.ClassesKey && texts.All(item => item is string):
                    content.Texts[name] = ModelCard.Join(texts.Cast<string>());
                    break;
            }
        }

        return content;
    }

    private static object? Unpickle(Stream stream) => Pickle.Parse(stream, function =>
    {
        string name = function.Replace("builtins.", "__builtin__.");
        if (!Harmless.Any(start => name.StartsWith(start, StringComparison.Ordinal)))
        {
            throw new InvalidDataException($"it asks to call {function}, and no code from a weights file is run");
        }
    });

    private static object? ReadZip(byte[] file, Dictionary<string, Lazy<ReadOnlyMemory<byte>>> storages)
    {
        var zip = new ZipArchive(new MemoryStream(file));
        var entries = zip.Entries.ToLookup(entry => entry.FullName[(entry.FullName.IndexOf('/') + 1)..]);
        if (zip.Entries.Sum(entry => (double)entry.Length) > WeightsFile.MaxBytes)
        {
            throw new InvalidDataException($"it unpacks to more than the limit of {WeightsFile.MaxBytes >> 20} MiB");
        }

        if (entries.Contains("constants.pkl") || !entries.Contains("data.pkl"))
        {
            throw new InvalidDataException(
                entries.Contains("data.pkl") ? "it is a TorchScript program" : "it is a zip file that torch.save did not write");
        }

        if (entries["byteorder"].Any(order => Unpack(order).AsSpan().StartsWith("big"u8)))
        {
            throw new InvalidDataException("it was saved on a big-endian machine");
        }

        foreach (var data in entries.Where(entry => entry.Key.StartsWith("data/", StringComparison.Ordinal)))
        {
            storages[data.Key["data/".Length..]] = new(() => Unpack(data.First()));
        }

        return Unpickle(new MemoryStream(Unpack(entries["data.pkl"].First())));
    }

    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        byte[] bytes = new byte[entry.Length];
        using var stream = entry.Open();
        stream.ReadExactly(bytes);

        // PyTorch can be told to write no checksums.
        return entry.Crc32 == 0 || entry.Crc32 == Crc32.HashToUInt32(bytes)
            ? bytes
            : throw new InvalidDataException("a checksum is wrong");
    }

    /// <summary>A magic number, a version, facts of the system, the object, its storages' keys, and then their values.</summary>
    private static object? ReadPickles(byte[] file, Dictionary<string, Lazy<ReadOnlyMemory<byte>>> storages)
    {
        using var input = new BinaryReader(new MemoryStream(file));
        var stream = input.BaseStream;
        if (Unpickle(stream) is not long)
        {
            throw new InvalidDataException("it is a pickle that torch.save did not write");
        }

        object? root = Enumerable.Range(0, 3).Select(_ => Unpickle(stream)).ToList()[^1];
        var types = References(root).DistinctBy(id => id[2]).ToDictionary(id => (string)id[2]!, TypeOf);
        foreach (string key in ((List<object?>)Unpickle(stream)!).Cast<string>())
        {
            int length = checked((int)input.ReadInt64() * StoredTensor.BytesOf(types[key]));
            storages[key] = new(new ReadOnlyMemory<byte>(file, (int)stream.Position, length));
            stream.Position += length;
        }

        return root;
    }

    /// <summary>The ids of all storages: the word "storage", a type, a key, a device and a size.</summary>
    private static IEnumerable<List<object?>> References(object? root)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var waiting = new Stack<object?>([root]);
        while (waiting.TryPop(out object? next))
        {
            if (next is PickledObject { Name: Pickle.Reference, Arguments: ["storage", ..] } reference)
            {
                yield return reference.Arguments;
            }
            else if (next is PickledObject or List<object?> && seen.Add(next))
            {
                var parts = next is PickledObject made ? [made.Arguments, made.State, .. made.Items.Values] : (List<object?>)next;
                parts.ForEach(waiting.Push);
            }
        }
    }

    private static TorchSharp.torch.ScalarType? TypeOf(List<object?> id) =>
        StoredTensor.TypeNamed((id[1] as PickledObject)?.Name.Replace("torch.cuda.", "torch."));

    /// <summary>What nested dictionaries and modules hold, by dotted names, which for a module are its state dict's.</summary>
    private static IEnumerable<(string Name, object? Value)> Leaves(object? root)
    {
        var waiting = new Queue<(string Name, object? Value, int Depth)>([("", root, 0)]);
        for (int count = 0; waiting.TryDequeue(out var next); count++)
        {
            if (count + waiting.Count > MaxEntries)
            {
                throw new InvalidDataException($"it has more than the limit of {MaxEntries:N0} entries");
            }

            yield return (next.Name, next.Value);
            foreach (var (key, value) in next.Depth < MaxNesting ? Members(next.Value) : [])
            {
                waiting.Enqueue((next.Depth == 0 ? key : $"{next.Name}.{key}", value, next.Depth + 1));
            }
        }
    }

    private static IEnumerable<KeyValuePair<string, object?>> Members(object? value)
    {
        var members = value switch
        {
            PickledObject { State: PickledObject module } when module.Items.ContainsKey("_modules") =>
                ((string[])["_parameters", "_buffers", "_modules"])
                    .SelectMany(part => (module.Items.GetValueOrDefault(part) as PickledObject)?.Items ?? []),

            // Python 2 gives an ordered dictionary its pairs as an argument.
            PickledObject { Name: "collections.OrderedDict", Arguments: [List<object?> pairs] } =>
                pairs.Cast<List<object?>>().Select(pair => KeyValuePair.Create($"{pair[0]}", pair[1])),
            PickledObject dictionary => dictionary.Items,
            _ => [],
        };
        return members.Where(member => member.Key.Length <= WeightsFile.MaxNameLength);
    }

    private static StoredTensor? TensorOf(PickledObject call, Dictionary<string, Lazy<ReadOnlyMemory<byte>>> storages)
    {
        bool isParameter = call.Name.StartsWith("torch._utils._rebuild_parameter", StringComparison.Ordinal);
        var tensor = isParameter ? (PickledObject)call.Arguments[0]! : call;
        if (tensor.Name is not ("torch._utils._rebuild_tensor" or "torch._utils._rebuild_tensor_v2"))
        {
            return null;
        }

        long[] Axes(int argument) => [.. ((List<object?>)tensor.Arguments[argument]!).Take(WeightsFile.MaxAxes).Cast<long>()];
        var id = ((PickledObject)tensor.Arguments[0]!).Arguments;
        return new(TypeOf(id), Axes(2), storages[(string)id[2]!]) { Strides = Axes(3), Offset = (long)tensor.Arguments[1]! };
    }
}
