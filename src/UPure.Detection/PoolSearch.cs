using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Scans a pool of any size in bounded space. When the space is full, the images in it are scanned, and only the findings and the
/// oddest images stay for the next part. So the few images that one part has of a trigger meet those of the others.
/// </summary>
/// <param name="newScanner">Makes an empty scanner.</param>
/// <param name="space">The temporary bytes that it may use.</param>
public sealed class PoolSearch(Func<Scanner> newScanner, long space) : IDisposable
{
    // The rest of the space is for the sketches, and for the oddest images while they move to the next part.
    private const double ShareForImages = 0.6, ShareThatStays = 0.2;

    // These bound memory: for each image about 2 kB, and for each finding a margin in every image.
    private const int MostImages = 100_000, MostFindings = 32, Examples = 5;

    private readonly List<(Finding Finding, SizedImage[] Examples)> found = [];
    private readonly Dictionary<int, ImageFacts> facts = [];
    private readonly SortedSet<int> sizes = [];
    private Scanner scanner = newScanner();
    private bool isRestClean = true;

    public bool IsFull => scanner.Store.Bytes >= ShareForImages * space || scanner.Store.Count >= MostImages;

    /// <summary>Whether images that were larger than <see cref="Room"/> expected have used up the slack too.</summary>
    public bool IsOverfull => scanner.Store.Bytes >= 1.1 * ShareForImages * space;

    /// <summary>About how many more images fit.</summary>
    public int Room
    {
        get
        {
            var (bytes, count) = (scanner.Store.Bytes, scanner.Store.Count);
            double each = count == 0 ? SizedImage.UsualBytes : (double)bytes / count;
            return (int)Math.Clamp((ShareForImages * space - bytes) / each + 1, 1, Math.Max(1, MostImages - count));
        }
    }

    /// <summary>
    /// Takes in the image at an index of the pool, and gives its margin for each known finding. From any thread.
    /// </summary>
    public float[] Add(int index, Picture picture, IReadOnlyList<Finding> known)
    {
        var image = new SizedImage(picture);
        scanner.Store.Add(index, image);
        return [.. known.Select(finding => finding.MarginIn(image))];
    }

    /// <summary>Scans what it holds, and makes room.</summary>
    public void NextPart() => Shrink((long)(ShareThatStays * ShareForImages * space));

    /// <summary>
    /// The scan of all that was added. If images were let go, the findings come apart from it and without images: they must be
    /// matched with the pool in a second pass.
    /// </summary>
    public (PoolScan Scan, IReadOnlyList<Finding> Unmatched) Conclude(int count)
    {
        scanner.Count = count;
        var last = scanner.ScanUntilClean();
        if (scanner.PassedOver == 0)
        {
            return (last, []);
        }

        Note(last);
        var all = new ImageFacts[count];
        foreach (var (index, image) in facts)
        {
            all[index] = image;
        }

        var scan = new PoolScan([], all) { Sizes = [.. sizes], OwnSize = last.OwnSize, IsRestClean = isRestClean };
        return (scan, found.ConvertAll(one => one.Finding));
    }

    /// <summary>
    /// Writes what another search needs to go on: all images if they fit into their share of it, or else the oddest.
    /// </summary>
    /// <param name="file">Where to write.</param>
    /// <param name="parts">The number of searches that the other one will take in.</param>
    public void PassOn(BinaryWriter file, int parts)
    {
        long bytes = Math.Max(SizedImage.UsualBytes * Thresholds.LeastPassedOn, (long)(ShareForImages * space / parts));
        if (scanner.Store.Bytes > bytes)
        {
            Shrink(bytes);
        }

        file.Write(scanner.PassedOver);
        file.Write(isRestClean);
        file.WriteAll(sizes, file.Write);
        file.WriteAll(facts, image =>
        {
            file.Write(image.Key);
            image.Value.Write(file);
        });
        file.WriteFindings(found.Select(one => one.Finding));
        found.ForEach(one => file.WriteAll(one.Examples, image => image.Write(file)));
        file.WriteAll(scanner.Store.Indices, index =>
        {
            file.Write(index);
            scanner.Store.Read(index).Write(file);
        });
    }

    /// <summary>Takes in what another search has passed on.</summary>
    /// <param name="file">What <see cref="PassOn"/> wrote.</param>
    /// <param name="first">The index in the pool of that search's first image.</param>
    public void TakeOver(BinaryReader file, int first)
    {
        scanner.PassedOver += file.ReadInt32();
        isRestClean &= file.ReadBoolean();
        sizes.UnionWith(file.ReadAll(file.ReadInt32));
        foreach (var (index, image) in file.ReadAll(() => (file.ReadInt32(), ImageFacts.Read(file))))
        {
            facts[first + index] = image;
        }

        file.ReadFindings().ForEach(finding => Note(finding, file.ReadAll(() => SizedImage.Read(file))));
        for (int left = file.ReadInt32(); left > 0; left--)
        {
            if (IsFull)
            {
                NextPart();
            }

            scanner.Store.Add(first + file.ReadInt32(), SizedImage.Read(file));
        }
    }

    public void Dispose() => scanner.Dispose();

    private void Shrink(long bytes)
    {
        var scan = scanner.ScanUntilClean();
        Note(scan);
        using var full = scanner;
        scanner = newScanner();
        foreach (int index in scan.Oddest().TakeWhile(_ => scanner.Store.Bytes < bytes).Take((int)(ShareThatStays * MostImages)))
        {
            scanner.Store.Add(index, full.Store.Read(index));
        }

        scanner.PassedOver = full.PassedOver + full.Store.Count - scanner.Store.Count;
    }

    private void Note(PoolScan scan)
    {
        isRestClean &= scan.IsRestClean;
        sizes.UnionWith(scan.Sizes);
        Array.ForEach(scanner.Store.Indices, index => facts.TryAdd(index, scan.Facts[index]));

        // What is content in one part need not be looked for in the others.
        foreach (var finding in scan.All.Where(one => one is { Images.Count: > 0, Kind: not FindingKind.Content }))
        {
            Note(finding.With([]), [.. finding.Images.Take(Examples).Select(scanner.Store.Read)]);
        }
    }

    private void Note(Finding finding, SizedImage[] examples)
    {
        var sameKind = found.FindAll(one => one.Finding.Kind == finding.Kind);

        // A pattern that was learnt from a few images may be a little off, so a second version of it is kept too.
        if (sameKind.Count(one => 2 * examples.Count(image => one.Finding.MarginIn(image) >= 1) > examples.Length) >= 2)
        {
            return;
        }

        if (sameKind.Count < MostFindings)
        {
            found.Add((finding, examples));
        }
        else if (finding.Kind == FindingKind.Trigger)
        {
            isRestClean = false;
        }
    }
}
