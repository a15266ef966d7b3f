namespace UPure.Plugins.Datasets;

/// <summary>A published file.</summary>
/// <param name="Folder">The address of its folder, with a slash at the end.</param>
/// <param name="Name">Its name there and in the cache.</param>
/// <param name="Md5">The checksum that is published for it.</param>
internal sealed record Download(string Folder, string Name, string Md5)
{
    public Uri Address(Uri? mirror) => new(mirror ?? new Uri(Folder), Name);
}
