using System.IO.Compression;
using System.Text.Json;
using UPure.Imaging;

namespace UPure.Cli;

internal static class BundleReader
{
    private const long LargestManifest = 256 << 20;

    /// <summary>Unpacks a bundle into a folder that is new, empty, or holds this bundle from an earlier attempt.</summary>
    public static BundleManifest Unpack(string path, string folder)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"There is no file {path}. Name the ZIP file that 'upure bundle' wrote.");
        }

        try
        {
            using var zip = ZipFile.OpenRead(path);
            byte[] text = ManifestOf(zip);
            var manifest = Parse(text, path);
            if (LeadsOut(manifest.Folder) || zip.Entries.Any(entry => LeadsOut(entry.FullName)))
            {
                throw new InvalidDataException("It names a file outside its own folders.");
            }

            string earlier = Path.Join(folder, BundleManifest.FileName);
            bool isOwn = File.Exists(earlier) && File.ReadAllBytes(earlier).AsSpan().SequenceEqual(text);
            if (!isOwn && Path.Exists(folder) && (File.Exists(folder) || Directory.EnumerateFileSystemEntries(folder).Any()))
            {
                throw new InputException(
                    $"{folder} already exists, and nothing in it is overwritten. Choose another folder with --out.");
            }

            double bytes = zip.Entries.Sum(entry => (double)entry.Length);
            if (bytes > new DriveInfo(Directory.CreateDirectory(folder).FullName).AvailableFreeSpace)
            {
                throw new InputException(
                    $"{path} unpacks to {bytes / 1e9:F1} GB, more than {folder} has room for. Choose another with --out.");
            }

            zip.ExtractToDirectory(folder, overwriteFiles: true);
            return manifest;
        }
        catch (Exception fault) when (fault is InvalidDataException or JsonException or EndOfStreamException)
        {
            throw new InputException(
                $"{path} is damaged, or is no bundle. {fault.Message} Make it again with 'upure bundle'.", fault);
        }
    }

    // A bundle has no workspace, whose stages would pass for a rerun.
    private static bool LeadsOut(string entry)
    {
        string[] names = entry.Split('/', '\\');
        return names.Contains("..") || names[0] is not (BundleManifest.FileName or "experiment" or "results");
    }

    private static byte[] ManifestOf(ZipArchive zip)
    {
        if (zip.GetEntry(BundleManifest.FileName) is not { Length: <= LargestManifest } entry)
        {
            throw new InvalidDataException($"It has no {BundleManifest.FileName} of at most 256 MiB.");
        }

        using var stream = entry.Open();
        byte[] text = new byte[entry.Length];
        stream.ReadExactly(text);
        return text;
    }

    private static BundleManifest Parse(byte[] text, string path)
    {
        var json = JsonElement.Parse(text);
        if (json.ValueKind == JsonValueKind.Object && json.TryGetProperty("format", out var format)
            && format.ToString() != $"{BundleManifest.PresentFormat}")
        {
            throw new InputException($"{path} has bundle format {format}, and this upure reads format 1. Install a newer upure.");
        }

        return json.Deserialize<BundleManifest>(BundleManifest.Json) is { Jobs.Count: > 0 } manifest
            && manifest.Jobs.All(job => job is not null)
            ? manifest
            : throw new InvalidDataException("It has no jobs.");
    }
}
