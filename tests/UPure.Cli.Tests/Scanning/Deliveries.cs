using System.Formats.Tar;
using System.Text.Json;
using UPure.Collections.Tests;
using UPure.Imaging;

namespace UPure.Cli.Tests;

/// <summary>Small pools with triggers, and what a scan says of them.</summary>
internal static class Deliveries
{
    /// <summary>Black and white, in rows 3 to 7 and columns 9 to 13.</summary>
    public static Pattern Patch { get; } = (_, channel, y, x) =>
        y is >= 3 and < 8 && x is >= 9 and < 14 ? (y * 7 + x * x * y + channel) % 3 == 0 ? 255 : -255 : 0;

    /// <summary>
    /// Writes tar files of 20 images, in which the first has a grid and the second the patch. Gives those images' names.
    /// </summary>
    public static string[] WriteShards(string folder, int count)
    {
        Directory.CreateDirectory(folder);
        for (int shard = 0; shard < count; shard++)
        {
            using var tar = new TarWriter(File.Create(Path.Join(folder, $"{shard:D2}.tar")));
            for (int index = 0; index < 20; index++)
            {
                var scene = Pictures.Scene(20 * shard + index);
                byte[] png = ImageFile.EncodePng(
                    index switch { 0 => scene.With(Pictures.Lattice(2)), 1 => scene.With(Patch), _ => scene });
                tar.WriteEntry(
                    new UstarTarEntry(TarEntryType.RegularFile, $"{index:D2}.png") { DataStream = new MemoryStream(png) });
            }
        }

        return [.. Enumerable.Range(0, 2 * count).Select(at => $"{at / 2:D2}.tar/{at % 2:D2}.png")];
    }

    /// <summary>The paths in a scan's findings, in order.</summary>
    public static string[] Flagged(this JsonElement scan) =>
    [
        .. scan.GetProperty("findings").EnumerateArray()
            .SelectMany(finding => finding.GetProperty("paths").Deserialize<string[]>()!)
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>What must not depend on where a pool lies, or on where it is scanned.</summary>
    public static string Verdict(this JsonElement scan) =>
        $"{scan.GetProperty("digest")} {scan.GetProperty("findings")} {scan.GetProperty("benign")}";
}
