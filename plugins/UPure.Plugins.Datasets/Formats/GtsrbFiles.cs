using System.Globalization;
using System.Text.RegularExpressions;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>GTSRB's three published parts, each read from its unpacked files or else from its zip file.</summary>
internal sealed partial class GtsrbFiles
{
    public const int PublishedTrain = 39_209, PublishedTest = 12_630;
    private const string Site = "https://sid.erda.dk/public/archives/daaeac0d7ce1152aea9b61d9f1e19370/";
    private const int SearchDepth = 6, LargestFile = 16 << 20, DecodedAtOnce = 1024;
    private static readonly Part Training = new(
        new(Site, "GTSRB_Final_Training_Images.zip", "f33fd80ac59bff73c82d25ab499e03a3"), TrainingImage, PublishedTrain);
    private static readonly Part Testing = new(new(Site, "GTSRB_Final_Test_Images.zip", "c7e4e6327067d32654124b0fe9e82185"),
        TestImage, PublishedTest);
    private static readonly Part Truth = new(new(Site, "GTSRB_Final_Test_GT.zip", "fe31e9c9270bbcd7b84b7f21a9d9d9e5"),
        TestLabels, 1);

    private readonly string root;
    private readonly ImageShape shape;
    private readonly int classes;
    private readonly PluginContext context;
    private readonly string[] names;

    /// <summary>With no <paramref name="path"/>, what the cache lacks is downloaded.</summary>
    public GtsrbFiles(string? path, ImageShape shape, int classes, PluginContext context)
    {
        (this.shape, this.classes, this.context) = (shape, classes, context);
        root = path is null ? Path.Join(UserCache.Folder, "gtsrb")
            : Path.GetFullPath(File.Exists(path) ? Path.Join(path, "..") : path);
        names = List();
        if (path is null)
        {
            Part[] missing = [.. new[] { Training, Testing, Truth }.Where(part => !names.Any(part.IsFileOrZip))];
            Downloader.Fetch([.. missing.Select(part => part.Zip)], root, Download.Mirror, context);
            names = List();
        }
    }

    // The competition's first, smaller release has the folder Training.
    [GeneratedRegex(@"(^|/)(Final_Training/Images|Training)/(?<name>\d{5}/\d{5}_\d{5}\.ppm)$", RegexOptions.IgnoreCase)]
    private static partial Regex TrainingImage { get; }

    [GeneratedRegex(@"(^|/)Final_Test/Images/(?<name>\d{5}\.ppm)$", RegexOptions.IgnoreCase)]
    private static partial Regex TestImage { get; }

    [GeneratedRegex(@"(^|/)(?<name>GT-final_test\.csv)$", RegexOptions.IgnoreCase)]
    private static partial Regex TestLabels { get; }

    /// <summary>An image's folder is its class.</summary>
    public LabeledImages Train() => Images(Training, name => ClassOf(name[..5], $"{root}: the folder {name[..5]}"));

    public LabeledImages Test()
    {
        var file = Files(Truth).Select(found => (found.File.Location, Bytes: found.File.ReadAll(LargestFile))).First();
        var rows = ListText.Separators.Select(separator => ListText.Rows(ListText.Decode(file.Bytes), separator).ToList())
            .FirstOrDefault(rows => rows.Exists(row => row.Cells.Contains("ClassId", StringComparer.OrdinalIgnoreCase)))
            ?? throw new InputException($"{file.Location} has no column ClassId. Use the one in {Truth.Zip.Name}.");
        int Column(string title) =>
            rows.Max(row => Array.FindIndex(row.Cells, cell => cell.Equals(title, StringComparison.OrdinalIgnoreCase)));
        var (nameColumn, classColumn) = (Math.Max(0, Column("Filename")), Column("ClassId"));
        var byName = rows.ToLookup(row => row[nameColumn], StringComparer.OrdinalIgnoreCase);
        return Images(Testing, name => byName[name].ToList() is [var row]
            ? ClassOf(row[classColumn], $"{file.Location}:{row.Line}: '{row[classColumn]}'")
            : throw new InputException($"{file.Location} must have one row for {name}. Use the one in {Truth.Zip.Name}."));
    }

    private int ClassOf(string text, string place) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int label) && label < classes
            ? label
            : throw new InputException($"{place} is none of GTSRB's classes, 0 to {classes - 1}. Download the data again.");

    /// <summary>In the order of their names, however they are stored.</summary>
    private LabeledImages Images(Part part, Func<string, int> labelOf)
    {
        var signs = new SortedDictionary<string, byte[]>(StringComparer.Ordinal);
        var files = Files(part).Select(found => (found.Name, found.File.Location, Bytes: found.File.ReadAll(LargestFile)));
        foreach (var chunk in files.Chunk(DecodedAtOnce))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            byte[][] pixels = new byte[chunk.Length][];
            Workers.For(chunk.Length, at => pixels[at] = Resampler
                .Stretch(ImageFile.Decode(chunk[at].Bytes, chunk[at].Location), shape.Height, shape.Width)
                .WithChannels(shape.Channels).Pixels);
            foreach (var (file, sign) in chunk.Zip(pixels))
            {
                if (!signs.TryAdd(file.Name, sign))
                {
                    throw new InputException(
                        $"{file.Location} is a second copy of {file.Name}. Set dataset.path to the folder of one GTSRB.");
                }
            }

            context.Progress?.Report(new($"Reading {part.Zip.Name}", signs.Count, Math.Max(signs.Count, part.Published)));
        }

        var images = new ImageSet(shape, signs.Count);
        foreach (var (index, sign) in signs.Values.Index())
        {
            sign.CopyTo(images[index]);
        }

        return new(images, [.. signs.Keys.Select(labelOf)]);
    }

    private IEnumerable<(string Name, PoolFile File)> Files(Part part)
    {
        string[] unpacked = [.. names.Where(name => part.Name.IsMatch(name))];
        string[] final = [.. unpacked.Where(name => name.Contains("Final_", StringComparison.OrdinalIgnoreCase))];
        var files = final.Length > 0 ? final.Select(name => PoolFile.At(root, name))
            : names.FirstOrDefault(part.IsZip) is { } zip ? Archive.Files(Path.Join(root, zip), context.Cancellation)
            : unpacked.Select(name => PoolFile.At(root, name));
        bool found = false;
        foreach (var file in files)
        {
            if (part.Name.Match(file.Name) is { Success: true } match)
            {
                found = true;
                yield return (match.Groups["name"].Value, file);
            }
        }

        if (!found)
        {
            throw new InputException(
                $"{root} {(Directory.Exists(root) ? $"holds neither {part.Zip.Name} nor its unpacked files" : "does not exist")}. "
                + "Set dataset.path to the folder with GTSRB's three zip files, or leave it unset to have the data downloaded.");
        }
    }

    private string[] List() => !Directory.Exists(root) ? [] :
    [
        .. Directory.EnumerateFiles(
            root, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = SearchDepth })
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/')).Order(StringComparer.Ordinal),
    ];

    /// <summary>A published zip file, the paths of the files in it that count, and their number.</summary>
    private sealed record Part(Download Zip, Regex Name, int Published)
    {
        public bool IsZip(string path) => Path.GetFileName(path).Equals(Zip.Name, StringComparison.OrdinalIgnoreCase);

        public bool IsFileOrZip(string path) => IsZip(path) || Name.IsMatch(path);
    }
}
