using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>Decodes a layout's images straight into their places, so that memory follows the training size.</summary>
internal sealed class PoolDecoder(Pool pool, LayoutReader reader, Layout layout, FolderOptions options)
{
    private const int MostFaultsShown = 50;
    private const long CostOfAFile = 16 << 10, Costly = 32 << 20, MostGarbage = 256 << 20;
    private readonly List<Item> items = [.. layout.Train, .. layout.Test, .. layout.Unlabeled];
    private readonly Lock gate = new();
    private (int Images, int Blank, int Dark, int First) transparent;
    private long cost, decoded;
    private int bits;

    /// <summary>Whether reading the files took far longer than reading their pixels would.</summary>
    public bool WasCostly => cost >= Costly;

    public DatasetContent Decode()
    {
        // A header does not show that a palette is grey, so it serves the refusal alone.
        RefuseTooLarge(First(image => image.Shape ?? image.Decode().Shape).Shape);
        var (first, shape) = First(image => image.Decode().Shape);
        var images = TryDecode(shape, first) ?? TryDecode(shape with { Channels = 3 }, first)!;
        RefuseFaults();
        Explain(images.Shape);

        int[] originals = Copies.Originals(images);
        var places = items.Index().ToDictionary(item => item.Item, item => item.Index);
        var (classes, train, test, unlabeled, account) = reader.Rejoin(layout, item => originals[places[item]]);
        foreach (var (part, name) in new[] { (train, "training"), (unlabeled, "unlabeled") })
        {
            var seen = part.Select(item => originals[places[item]]).ToHashSet();
            account.Warn(
                [.. test.Where(item => seen.Contains(originals[places[item]]))],
                copies => $"Of {test.Count:N0} test images, {copies} are copies of {name} images, " +
                    "so accuracy is too high. Remove them from one side.");
        }

        var labels = classes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int[] Labels(IEnumerable<Item> part) => [.. part.Select(item => labels[item.Class!])];
        var ordered = images.Subset([.. train.Concat(test).Concat(unlabeled).Select(item => places[item])]);
        return DecodedCache.Divide(ordered, classes, Labels(train), Labels(test)) with
        {
            Notes = layout.Account.Notes,
            Warnings = layout.Account.Warnings,
        };
    }

    /// <summary>The first image that can be read, in stored order, and the shape that it is trained at.</summary>
    private (PoolEntry Entry, ImageShape Shape) First(Func<PoolImage, ImageShape> shapeOf)
    {
        foreach (var entry in items.Select(item => item.Entry).OrderBy(entry => entry.Index))
        {
            if (pool.Map<ImageShape?>("Reading", image => shapeOf(image), [entry.Index]) is [{ } own])
            {
                return (entry, options.Size is { } side ? new(own.Channels, side, side) : own);
            }
        }

        throw pool.NothingUsable();
    }

    /// <summary>Null if the shape is grey and an image is not.</summary>
    private ImageSet? TryDecode(ImageShape shape, PoolEntry first)
    {
        RefuseTooLarge(shape);
        var images = new ImageSet(shape, items.Count);
        var places = items.Index().ToDictionary(item => item.Item.Entry.Index, item => item.Index);
        (transparent, cost) = ((0, 0, 0, int.MaxValue), 0);
        try
        {
            pool.ForEach($"Reading {Path.GetFileName(pool.Root)}", Place, [.. places.Keys]);
            return images;
        }
        catch (Misfit misfit)
        {
            return misfit.IsColour ? null : throw new InputException(misfit.Message);
        }

        void Place(PoolImage image)
        {
            var picture = image.Decode();
            bool otherSize = options.Size is null && (picture.Shape.Height, picture.Shape.Width) != (shape.Height, shape.Width);
            if (otherSize || picture.Shape.Channels > shape.Channels)
            {
                throw new Misfit(
                    $"{image.Entry.Location} is {picture.Shape}, but {first.Location} is {shape}. " +
                    "Set dataset.size to scale all to one size, such as dataset.size=64.",
                    isColour: !otherSize);
            }

            Fitting.Fit(picture, shape, Fitting.LevelOf(options.Background), options.Fit).Pixels
                .CopyTo(images[places[image.Entry.Index]]);
            Count(image, picture, places[image.Entry.Index]);

            // Left alone, the collector lets full-sized pictures pile up to twice the memory of the data set.
            long total = Interlocked.Add(ref decoded, picture.Shape.Size);
            if (total / MostGarbage != (total - picture.Shape.Size) / MostGarbage)
            {
                GC.Collect();
            }
        }
    }

    private void Count(PoolImage image, Picture picture, int place)
    {
        Interlocked.Add(ref cost, image.Bytes.Length + (image.Entry.IsFile ? CostOfAFile : 0));
        if (image.Bits is > 8 and var deep)
        {
            bits = deep;
        }

        if (picture.Alpha is { } alpha)
        {
            bool isBlank = picture.Pixels.Chunk(alpha.Length).All(plane => !plane.AsSpan().ContainsAnyExcept(plane[0]));
            bool isDark = picture.WithChannels(1).Pixels[alpha.AsSpan().IndexOf(alpha.Max())] < 128;
            lock (gate)
            {
                var (count, blank, dark, first) = transparent;
                transparent = (count + 1, blank + (isBlank ? 1 : 0), dark + (isDark ? 1 : 0), Math.Min(first, place));
            }
        }
    }

    private void RefuseTooLarge(ImageShape shape)
    {
        double need = (double)items.Count * shape.Channels * shape.Height * shape.Width;
        if (need > Limits.PixelBytes)
        {
            // A defense keeps a second copy of the pool, and the network needs room too.
            int side = (int)Math.Sqrt(Limits.PixelBytes / 3.0 / items.Count / shape.Channels) / 8 * 8;
            throw new InputException(FormattableString.Invariant(
                $"{pool.Root}: {items.Count:N0} images of {shape} need {need / (1 << 30):N1} GiB of memory, ")
                + FormattableString.Invariant($"and this process may use {Limits.PixelBytes / (double)(1 << 30):N1} GiB. ")
                + (side >= 8 ? $"Set dataset.size={side} or less, or use fewer images." : "Use fewer images."));
        }
    }

    private void RefuseFaults()
    {
        if (pool.Faults is [_, ..] faults)
        {
            string more = faults.Count > MostFaultsShown
                ? $"\nand {faults.Count - MostFaultsShown} more, which 'upure scan' lists"
                : "";
            throw new InputException(
                $"{Account.Counted(faults.Count, "file")} of the data set cannot be read:\n" +
                string.Join('\n', faults.Take(MostFaultsShown).Select(fault => fault.Message)) + more);
        }
    }

    private void Explain(ImageShape shape)
    {
        var account = layout.Account;
        if (options.Size is not null)
        {
            string how = options.Fit switch
            {
                Fit.Pad => "padded to a square",
                Fit.Stretch => "stretched to a square",
                _ => "cropped to its central square",
            };
            account.Notes.Add($"Each image is {how} and scaled to {shape.Width}×{shape.Height}.");
        }

        if (bits > 8)
        {
            account.Notes.Add($"Images of more than 8 bits use {bits}, so the value {(1 << bits) - 1} becomes 255.");
        }

        if (transparent is { Images: > 0 and var count, Blank: var blank } && options.Background == Background.None)
        {
            account.Warnings.Add(
                $"Transparency is dropped from {Account.Counted(count, "image")}, such as {items[transparent.First].Name}" +
                $"{(blank > 0 ? $", which leaves {blank} of them blank" : "")}. " +
                $"To lay them on a ground, set dataset.background={(2 * transparent.Dark >= count ? "white" : "black")}.");
        }
    }

    /// <summary>Ends a pass at once, where an <see cref="InputException"/> would fail one image.</summary>
    private sealed class Misfit(string message, bool isColour) : Exception(message)
    {
        public bool IsColour => isColour;
    }
}
