using System.IO.Hashing;
using UPure.Imaging;
using UPure.Pools;
using UPure.Sdk;

namespace UPure.Curation;

/// <summary>The clean images that stand in for an experiment's labeled ones.</summary>
internal sealed class Donors
{
    private const long MostBytes = 128 << 20;
    private readonly List<Picture> pictures = [];

    public Donors(string? path, int? size, Action<string> warn)
    {
        if (path is null)
        {
            return;
        }

        using var pool = Pool.Open(path);
        long bytes = 0, hash = 0;
        var drawn = Shuffled(pool, size, () => MostBytes - bytes).TakeWhile(_ => bytes < MostBytes);
        foreach (var picture in drawn)
        {
            pictures.Add(picture);
            bytes += picture.Shape.Size;
            hash = (long)XxHash3.HashToUInt64(picture.Pixels, hash + picture.Shape.Width);
        }

        pool.Faults.ToList().ForEach(fault => warn(fault.Message));
        Identity = pictures.Count > 0
            ? $"{hash}"
            : throw new InputException($"No donor under {path} can be read. Name a folder of clean images.");
    }

    public string Identity { get; } = "";

    /// <summary>
    /// The donors of this size or, if there are none, all of them, cropped or continued by mirroring: scaling would move their
    /// frequencies.
    /// </summary>
    public LabeledImages For(ImageShape shape)
    {
        var sameSize = pictures.FindAll(picture => picture.Shape with { Channels = shape.Channels } == shape);
        var fitting = sameSize.Count > 0 ? sameSize : pictures;
        return new(new Reshaped(fitting, shape), new int[fitting.Count]);
    }

    /// <summary>In batches that should just fill the room that is left: a shard is slow to read out of order.</summary>
    private static IEnumerable<Picture> Shuffled(Pool pool, int? size, Func<long> room)
    {
        int[] order = [.. new RandomStream(0).Permutation(pool.Entries.Count)];
        for (int next = 0, largest = 1; next < order.Length && room() > 0;)
        {
            int[] batch = order[next..(int)Math.Min(order.Length, next + Math.Clamp(room() / largest, 1, 1 + 4L * next))];
            next += batch.Length;
            foreach (var picture in pool.Map("Reading donors", image => image.Decode(size), batch).OfType<Picture>())
            {
                largest = Math.Max(largest, picture.Shape.Size);
                yield return picture;
            }
        }
    }

    private sealed class Reshaped(List<Picture> pictures, ImageShape shape) : IReadOnlyImageSet
    {
        public ImageShape Shape => shape;

        public int Count => pictures.Count;

        public ReadOnlySpan<byte> this[int index] => Fit(pictures[index]).Pixels;

        private Picture Fit(Picture picture) =>
            picture.Shape == shape ? picture : picture.Middle(shape.Height, shape.Width).WithChannels(shape.Channels);
    }
}
