namespace UPure.Detection;

/// <summary>The binary form in which the jobs of one scan hand their results to each other. No other version reads it.</summary>
public static class ScanFormat
{
    public static void WriteAll<T>(this BinaryWriter file, IReadOnlyCollection<T> items, Action<T> write)
    {
        file.Write(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static T[] ReadAll<T>(this BinaryReader file, Func<T> read) =>
        [.. Enumerable.Range(0, file.ReadInt32()).Select(_ => read())];

    /// <summary>Without their images.</summary>
    public static void WriteFindings(this BinaryWriter file, IEnumerable<Finding> findings)
    {
        byte[] json = PatternFile.Format(findings, "");
        file.Write(json.Length);
        file.Write(json);
    }

    public static List<Finding> ReadFindings(this BinaryReader file) =>
        PatternFile.ParseAsFound(file.ReadBytes(file.ReadInt32()), "A shard's result");

    public static void WriteMargins(this BinaryWriter file, float[][] margins) =>
        file.WriteAll(margins, finding => file.WriteAll(finding, file.Write));

    public static float[][] ReadMargins(this BinaryReader file) => file.ReadAll(() => file.ReadAll(file.ReadSingle));

    public static void WriteScan(this BinaryWriter file, PoolScan scan)
    {
        file.WriteAll(scan.Facts, image => image.Write(file));
        file.WriteFindings(scan.All);
        foreach (var finding in scan.All)
        {
            file.WriteAll(finding.Margins, file.Write);
        }

        file.WriteAll(scan.Sizes, file.Write);
        file.Write(scan.OwnSize ?? 0);
        file.Write(scan.IsRestClean);
    }

    public static PoolScan ReadScan(this BinaryReader file)
    {
        var facts = file.ReadAll(() => ImageFacts.Read(file));
        return new(file.ReadFindings().ConvertAll(finding => finding.With(file.ReadAll(file.ReadSingle))), facts)
        {
            Sizes = file.ReadAll(file.ReadInt32),
            OwnSize = file.ReadInt32() is > 0 and var side ? side : null,
            IsRestClean = file.ReadBoolean(),
        };
    }
}
