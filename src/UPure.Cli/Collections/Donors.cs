using System.IO.Hashing;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Cli;

/// <summary>The clean images that stand in for an experiment's labeled ones.</summary>
internal sealed class Donors
{
    private const long MostBytes = 128 << 20;
    private readonly List<Picture> pictures = [];

    public Donors(string? path, Terminal terminal)
    {
        if (path is null)
        {
            return;
        }

        var folder = new PictureFolder(path);
        long bytes = 0, hash = 0;
        var shuffled = new RandomStream(0).Permutation(folder.Paths.Count);
        foreach (var picture in shuffled.TakeWhile(_ => bytes < MostBytes).Select(folder.Read).OfType<Picture>())
        {
            pictures.Add(picture);
            bytes += picture.Shape.Size;
            hash = (long)XxHash3.HashToUInt64(picture.Pixels, hash + picture.Shape.Width);
        }

        folder.Faults.ToList().ForEach(fault => terminal.Warn(fault.Message));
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

    private sealed class Reshaped(List<Picture> pictures, ImageShape shape) : IReadOnlyImageSet
    {
        public ImageShape Shape => shape;

        public int Count => pictures.Count;

        public ReadOnlySpan<byte> this[int index] => Fit(pictures[index]).Pixels;

        private Picture Fit(Picture picture) =>
            picture.Shape == shape ? picture : picture.Middle(shape.Height, shape.Width).WithChannels(shape.Channels);
    }
}
