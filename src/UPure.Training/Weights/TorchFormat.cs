using System.IO.Compression;
using System.IO.Hashing;

namespace UPure.Training;

/// <summary>What <c>torch.save</c> writes: a zip file since PyTorch 1.6, and before that a row of pickles.</summary>
internal static class TorchFormat
{
    private const int MaxNesting = 16, MaxEntries = 200_000;
    private const string OldParameter = "torch.nn.parameter.Parameter", TensorOfNewType = "torch._utils._rebuild_tensor_v3";

    public static bool IsZip(ReadOnlySpan<byte> file) => file.StartsWith("PK\u0003\u0004"u8);

    public static bool IsPickle(ReadOnlySpan<byte> file) => file is [0x80, >= 2 and <= 5, ..];

    public static WeightsContent Read(byte[] file)
    {
        var storages = new Dictionary<string, Lazy<ReadOnlyMemory<byte>>>();
        var (root, listed) = IsZip(file) ? (ReadZip(file, storages), [])
            : IsPickle(file) ? (ReadPickles(file, storages), [])
            : TarFormat.Read(file);
        var content = new WeightsContent([], []);
        foreach (var (name, value) in Leaves(root))
        {
            switch (value)
            {
                case PickledObject call when TensorOf(call, storages, listed) is { } tensor:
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

        return Pickle.Parse(new MemoryStream(Unpack(entries["data.pkl"].First())));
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
        if (Pickle.Parse(stream) is not long)
        {
            throw new InvalidDataException("it is a pickle that torch.save did not write");
        }

        object? root = Enumerable.Range(0, 3).Select(_ => Pickle.Parse(stream)).ToList()[^1];
        var types = References(root).DistinctBy(id => id[2]).ToDictionary(id => (string)id[2]!, TypeOf);
        foreach (string key in ((List<object?>)Pickle.Parse(stream)!).Cast<string>())
        {
            int length = checked((int)input.ReadInt64() * StoredTensor.BytesOf(StoredTensor.TypeNamed(types[key])));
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

    private static string? TypeOf(List<object?> id) => (id[1] as PickledObject)?.Name;

    /// <summary>What nested dictionaries and modules hold, by dotted names, which for a module are its state dict's.</summary>
    private static IEnumerable<(string Name, object? Value)> Leaves(object? root)
    {
        // A checkpoint may also hold a table of its whole data set, which is of no interest.
        var known = new Dictionary<object, bool>(ReferenceEqualityComparer.Instance);
        bool HoldsTensors(object? value, int depth) => value is PickledObject or List<object?> && depth < MaxNesting
            && (!known.TryAdd(value, false) ? known[value] : known[value] = IsTensor(value)
                || Members(value).Any(member => HoldsTensors(member.Value, depth + 1)));

        var waiting = new Queue<(string Name, object? Value, int Depth)>([("", root, 0)]);
        for (int count = 0; waiting.TryDequeue(out var next); count++)
        {
            if (count + waiting.Count > MaxEntries)
            {
                throw new InvalidDataException($"it has more than the limit of {MaxEntries:N0} entries");
            }

            yield return (next.Name, next.Value);
            var members = HoldsTensors(next.Value, next.Depth) ? Members(next.Value) : [];
            foreach (var (key, value) in members.Where(
                member => next.Depth == 0 || (next.Depth < MaxNesting && HoldsTensors(member.Value, next.Depth))))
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
            List<object?> items => items.Select((item, index) => KeyValuePair.Create($"{index}", item)),
            _ => [],
        };
        return members.Where(member => member.Key.Length <= WeightsFile.MaxNameLength);
    }

    private static bool IsTensor(object? value) => value is PickledObject { Name: var name }
        && (name is Pickle.Reference or OldParameter || name.StartsWith("torch._utils._rebuild_", StringComparison.Ordinal));

    private static StoredTensor? TensorOf(
        PickledObject call, Dictionary<string, Lazy<ReadOnlyMemory<byte>>> storages, Dictionary<string, StoredTensor> listed)
    {
        bool isParameter = call.Name == OldParameter
            || call.Name.StartsWith("torch._utils._rebuild_parameter", StringComparison.Ordinal);
        var tensor = isParameter ? (PickledObject)call.Arguments.Concat(call.State as List<object?> ?? []).First()! : call;
        if (tensor.Name is not ("torch._utils._rebuild_tensor" or "torch._utils._rebuild_tensor_v2" or TensorOfNewType))
        {
            return tensor.Name == Pickle.Reference ? listed.GetValueOrDefault($"{tensor.Arguments[0]}") : null;
        }

        long[] Axes(int argument) => [.. ((List<object?>)tensor.Arguments[argument]!).Take(WeightsFile.MaxAxes).Cast<long>()];
        var id = ((PickledObject)tensor.Arguments[0]!).Arguments;
        string? type = tensor.Name == TensorOfNewType ? ((PickledObject)tensor.Arguments[6]!).Name : TypeOf(id);
        return StoredTensor.Of(type, Axes(2), storages[(string)id[2]!]) with
        {
            Strides = Axes(3),
            Offset = (long)tensor.Arguments[1]!,
        };
    }
}
