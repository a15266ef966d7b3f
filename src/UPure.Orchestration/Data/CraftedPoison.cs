using System.IO.Compression;
using System.Numerics.Tensors;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>What a poisoner made. On disk, images are differences from the clean ones, which pack well.</summary>
/// <param name="Victims">The pool indices of <paramref name="Images"/>.</param>
/// <param name="Images">The poisoned images.</param>
/// <param name="Targets">The class wanted for triggered images of each class, if it is attacked.</param>
/// <param name="Triggered">The whole test set with the trigger, if there is one.</param>
internal sealed record CraftedPoison(
    IReadOnlyList<int> Victims, IReadOnlyImageSet Images, IReadOnlyList<int?> Targets, IReadOnlyImageSet? Triggered)
{
    public const string FileName = "poison.bin";

    public static CraftedPoison Read(string path, JobData data)
    {
        try
        {
            using var reader = new BinaryReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
            int[] victims = ReadNumbers(reader);
            int?[] targets = [.. ReadNumbers(reader).Select(target => target < 0 ? (int?)null : target)];
            var images = ReadImages(reader, data.Pool.Subset(victims));
            return new(victims, images, targets, reader.ReadBoolean() ? ReadImages(reader, data.Content.Test.Images) : null);
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException or FileNotFoundException)
        {
            throw new InputException($"{path} is damaged. Restore it, or delete its folder and run the experiment again.", fault);
        }
    }

    public void Write(Stream file, JobData data)
    {
        using var writer = new BinaryWriter(new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true));
        WriteNumbers(writer, [.. Victims]);
        WriteNumbers(writer, [.. Targets.Select(target => target ?? -1)]);
        WriteImages(writer, Images, data.Pool.Subset(Victims));
        writer.Write(Triggered is not null);
        if (Triggered is not null)
        {
            WriteImages(writer, Triggered, data.Content.Test.Images);
        }
    }

    private static int[] ReadNumbers(BinaryReader reader) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadInt32())];

    private static void WriteNumbers(BinaryWriter writer, List<int> numbers)
    {
        writer.Write(numbers.Count);
        numbers.ForEach(writer.Write);
    }

    private static ImageSet ReadImages(BinaryReader reader, IReadOnlyImageSet clean)
    {
        var images = new ImageSet(clean.Shape, clean.Count);
        for (int index = 0; index < clean.Count; index++)
        {
            reader.BaseStream.ReadExactly(images[index]);
            TensorPrimitives.Add(images[index], clean[index], images[index]);
        }

        return images;
    }

    private static void WriteImages(BinaryWriter writer, IReadOnlyImageSet images, IReadOnlyImageSet clean)
    {
        byte[] difference = new byte[clean.Shape.Size];
        for (int index = 0; index < clean.Count; index++)
        {
            TensorPrimitives.Subtract(images[index], clean[index], difference);
            writer.Write(difference);
        }
    }
}
