using UPure.Detection;
using UPure.Imaging;

namespace UPure.Curation;

/// <summary>What reading a shard tells of it, beside the search for triggers.</summary>
/// <param name="Names">Of its images, in the whole pool.</param>
/// <param name="Classes">Of its images; null where there is none.</param>
/// <param name="KnownMargins">For each known finding, its margin in each image.</param>
/// <param name="Digest">The sum of a hash of each image's name and bytes, which no way of cutting up a pool changes.</param>
internal sealed record ShardListing(string[] Names, string?[] Classes, float[][] KnownMargins, UInt128 Digest)
{
    public FileFault[] Faults { get; init; } = [];

    /// <summary>Files that are no images.</summary>
    public string[] Others { get; init; } = [];

    /// <summary>What may hold images, and was not scanned.</summary>
    public string[] Doubts { get; init; } = [];

    public static ShardListing Read(BinaryReader file)
    {
        string[] Texts() => file.ReadAll(file.ReadString);
        string? Class() => file.ReadString() is [_, ..] name ? string.Intern(name) : null;
        return new(Texts(), file.ReadAll(Class), file.ReadMargins(), new(file.ReadUInt64(), file.ReadUInt64()))
        {
            Faults = file.ReadAll(() => new FileFault(file.ReadString(), file.ReadString())),
            Others = Texts(),
            Doubts = Texts(),
        };
    }

    public void Write(BinaryWriter file)
    {
        file.WriteAll(Names, file.Write);
        file.WriteAll(Classes, name => file.Write(name ?? ""));
        file.WriteMargins(KnownMargins);
        file.Write((ulong)(Digest >> 64));
        file.Write((ulong)Digest);
        file.WriteAll(Faults, fault =>
        {
            file.Write(fault.Path);
            file.Write(fault.Message);
        });
        file.WriteAll(Others, file.Write);
        file.WriteAll(Doubts, file.Write);
    }
}
