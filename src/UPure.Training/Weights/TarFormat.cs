using System.Formats.Tar;

namespace UPure.Training;

/// <summary>PyTorch's first format, which torchvision's oldest weights have: a tar of storages, tensors and a pickle.</summary>
internal static class TarFormat
{
    private const int MagicStart = 257;

    public static bool IsOne(ReadOnlySpan<byte> file) => file.Length > MagicStart && file[MagicStart..].StartsWith("ustar"u8);

    /// <summary>The pickled object, and the tensors that it refers to by their keys.</summary>
    public static (object? Root, Dictionary<string, StoredTensor> Tensors) Read(byte[] file)
    {
        var stream = new MemoryStream(file);
        var starts = new Dictionary<string, long>();
        using (var tar = new TarReader(stream, leaveOpen: true))
        {
            while (tar.GetNextEntry() is { } member)
            {
                starts[member.Name] = member.DataOffset;
            }
        }

        using var input = new BinaryReader(stream);
        object? Next() => Pickle.Parse(stream);
        long Open(string member) => stream.Position =
            starts.TryGetValue(member, out long start)
                ? start
                : throw new InvalidDataException("it is a tar file that torch.save did not write");

        Open("storages");
        var storages = new Dictionary<string, (string? Type, ReadOnlyMemory<byte> Values)>();
        for (long left = (long)Next()!; left > 0; left--)
        {
            var entry = (List<object?>)Next()!;
            string type = ((PickledObject)entry[2]!).Name;
            int length = checked((int)input.ReadInt64() * StoredTensor.BytesOf(StoredTensor.TypeNamed(type)));
            storages[$"{entry[0]}"] = (type, file.AsMemory((int)stream.Position, length));
            stream.Position += length;
        }

        // A view is a key, its storage's key, and its first value there.
        foreach (var view in ((List<object?>)Next()!).Cast<List<object?>>())
        {
            var (type, values) = storages[$"{view[1]}"];
            storages[$"{view[0]}"] =
                (type, values[checked((int)(long)view[2]! * StoredTensor.BytesOf(StoredTensor.TypeNamed(type)))..]);
        }

        Open("tensors");
        var tensors = new Dictionary<string, StoredTensor>();
        for (long left = (long)Next()!; left > 0; left--)
        {
            var entry = (List<object?>)Next()!;
            var (type, values) = storages[$"{entry[1]}"];

            // The number of axes has four bytes, and four unused ones follow.
            int axes = Math.Min((int)input.ReadInt64(), WeightsFile.MaxAxes);
            long[] Axes() => [.. Enumerable.Range(0, axes).Select(_ => input.ReadInt64())];
            tensors[$"{entry[0]}"] =
                StoredTensor.Of(type, Axes(), new(values)) with { Strides = Axes(), Offset = input.ReadInt64() };
        }

        Open("pickle");
        return (Next(), tensors);
    }
}
