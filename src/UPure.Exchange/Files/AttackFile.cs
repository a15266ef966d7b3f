using System.IO.Compression;
using UPure.Imaging;
using UPure.Pools;
using UPure.Sdk;

namespace UPure.Exchange;

/// <summary>
/// An attack as NumPy's arrays: which images of the pool it replaces, with what, and the test set with its trigger.
/// </summary>
public sealed class AttackFile
{
    private const string IndicesName = "indices", ImagesName = "images", TestName = "test_images", TargetName = "target";

    private readonly string path;
    private readonly int poolSize;
    private readonly Dictionary<string, Func<NumpyArray>> arrays;
    private readonly Dictionary<int, int> places = [];

    /// <param name="path">An <c>.npz</c> file, or a folder of <c>.npy</c> files.</param>
    /// <param name="poolSize">The images that its indices count in.</param>
    public AttackFile(string path, int poolSize)
    {
        (this.path, this.poolSize) = (path, poolSize);
        arrays = Directory.Exists(path)
            ? Directory.GetFiles(path, "*.npy").ToDictionary(
                file => Path.GetFileNameWithoutExtension(file), Func<NumpyArray> (file) => () => NumpyArray.Open(file))
            : NumpyArray.OpenAll(path);
        Indices = ReadIndices(Array(IndicesName));
    }

    /// <summary>In the file's order.</summary>
    public IReadOnlyList<int> Indices { get; }

    /// <summary>The class that it aims at, if it says so.</summary>
    public double? Target => arrays.GetValueOrDefault(TargetName)?.Invoke().ReadNumbers() is [var target] ? target : null;

    public static void Write(
        Stream stream, IReadOnlyList<int> indices, IReadOnlyImageSet images, IReadOnlyImageSet triggered, int? target)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        void Add(string name, Action<Stream> write)
        {
            using var member = zip.CreateEntry($"{name}.npy", CompressionLevel.NoCompression).Open();
            write(member);
        }

        Add(IndicesName, member => member.WriteIntegers(indices));
        Add(ImagesName, member => NumpyArray.Write(member, images));
        Add(TestName, member => NumpyArray.Write(member, triggered));
        if (target is { } label)
        {
            Add(TargetName, member => NumpyArray.Write<long>(member, [label]));
        }
    }

    /// <summary>Throws unless it has every array, and its poisoned images have this shape.</summary>
    public void Check(ImageShape shape)
    {
        Images(shape);
        Array(TestName);
    }

    /// <summary>The place of a pool index among <see cref="Indices"/>.</summary>
    public int PlaceOf(int index) => places[index];

    /// <summary>What replaces each of <see cref="Indices"/>. The file may hold those alone, or the whole poisoned pool.</summary>
    public IReadOnlyImageSet Images(ImageShape shape) => Array(ImagesName) is var array && array.Shape is [var count, ..]
        && count == poolSize && count != Indices.Count
            ? array.ReadImages(shape, poolSize).Subset(Indices)
            : array.ReadImages(shape, Indices.Count);

    /// <summary>
    /// The whole test set with the trigger. Benchmarks leave the target's own images out, and those stay clean.
    /// </summary>
    public IReadOnlyImageSet TestImages(LabeledImages clean, Func<int, bool> isAttacked)
    {
        var (array, shape) = (Array(TestName), clean.Images.Shape);
        int[] attacked = [.. Enumerable.Range(0, clean.Count).Where(index => isAttacked(clean.Labels[index]))];
        if (array.Shape.FirstOrDefault() != attacked.Length)
        {
            return array.ReadImages(shape, clean.Count);
        }

        return array.ReadImages(shape, attacked.Length).Concat(clean.Images).Subset(
            [.. Enumerable.Range(0, clean.Count).Select(
                index => attacked.BinarySearch(index) is >= 0 and var place ? place : attacked.Length + index)]);
    }

    private NumpyArray Array(string name) => arrays.TryGetValue(name, out var open) ? open() : throw new InputException(
        $"{path} has no array '{name}'{(arrays.Count > 0 ? $", only {string.Join(", ", arrays.Keys.Take(10))}" : "")}. " +
        $"Save it with numpy.savez(FILE, {IndicesName}=…, {ImagesName}=…, {TestName}=…).");

    private List<int> ReadIndices(NumpyArray array)
    {
        double[] values = array.ReadNumbers();
        bool isMask = values.Length == poolSize && poolSize > 2 && values.All(value => value is 0 or 1);
        var indices = new List<int>();
        var listed = isMask ? values.Index().Where(flag => flag.Item == 1).Select(flag => (double)flag.Index) : values;
        foreach (double index in listed)
        {
            bool isIndex = double.IsInteger(index) && index >= 0 && index < poolSize;
            indices.Add(isIndex && places.TryAdd((int)index, indices.Count) ? (int)index : throw new InputException(
                $"{array.Location} holds {index}{(isIndex ? " twice" : "")}. " +
                "Give each poisoned image's place in the pool once, " +
                $"from 0 to {poolSize - 1}: the training images in their order, and then any without labels."));
        }

        return indices;
    }
}
