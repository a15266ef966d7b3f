namespace UPure.Sdk;

/// <summary>Where to keep what can be fetched or made again, such as a downloaded data set.</summary>
public static class UserCache
{
    /// <summary><c>UPURE_CACHE</c>, or else <c>upure</c> in the system's cache for this user. It may not exist yet.</summary>
    public static string Folder => Path.GetFullPath(Variable("UPURE_CACHE") ?? Path.Join(OfSystem(), "upure"));

    private static string OfSystem() =>
        OperatingSystem.IsWindows() ? Special(Environment.SpecialFolder.LocalApplicationData)
        : OperatingSystem.IsMacOS() ? Path.Join(Special(Environment.SpecialFolder.UserProfile), "Library", "Caches")
        : Variable("XDG_CACHE_HOME") ?? Path.Join(Special(Environment.SpecialFolder.UserProfile), ".cache");

    private static string Special(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
}
