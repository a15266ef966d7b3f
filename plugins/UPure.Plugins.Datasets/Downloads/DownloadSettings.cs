using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>Where data sets come from and where they are kept, as the environment says.</summary>
internal static class DownloadSettings
{
    public static string CacheFolder => Path.GetFullPath(Variable("UPURE_CACHE") ?? Path.Join(UserCache(), "upure"));

    /// <summary>A folder on the web that takes the place of every publisher's.</summary>
    public static Uri? Mirror => Variable("UPURE_MIRROR") is not { } mirror ? null
        : Uri.TryCreate(mirror.TrimEnd('/') + "/", UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https" ? uri
        : throw new InputException("UPURE_MIRROR is not a web address. Begin it with http:// or https://, or unset it.");

    private static string UserCache() =>
        OperatingSystem.IsWindows() ? Folder(Environment.SpecialFolder.LocalApplicationData)
        : OperatingSystem.IsMacOS() ? Path.Join(Folder(Environment.SpecialFolder.UserProfile), "Library", "Caches")
        : Variable("XDG_CACHE_HOME") ?? Path.Join(Folder(Environment.SpecialFolder.UserProfile), ".cache");

    private static string Folder(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
}
