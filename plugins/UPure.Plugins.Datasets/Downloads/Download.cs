using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>A published file.</summary>
/// <param name="Folder">The address of its folder, with a slash at the end.</param>
/// <param name="Name">Its name there and in the cache.</param>
/// <param name="Md5">The checksum that is published for it.</param>
internal sealed record Download(string Folder, string Name, string Md5)
{
    /// <summary>A folder on the web that takes the place of every publisher's.</summary>
    public static Uri? Mirror => Environment.GetEnvironmentVariable("UPURE_MIRROR")?.Trim() is not { Length: > 0 } mirror ? null
        : Uri.TryCreate(mirror.TrimEnd('/') + "/", UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https" ? uri
        : throw new InputException("UPURE_MIRROR is not a web address. Begin it with http:// or https://, or unset it.");

    public Uri Address(Uri? mirror) => new(mirror ?? new Uri(Folder), Name);
}
