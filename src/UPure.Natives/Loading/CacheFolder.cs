namespace UPure.Natives;

/// <summary>The user's cache.</summary>
internal static class CacheFolder
{
    public const string Variable = "UPURE_CACHE";

    public static string Location => Path.GetFullPath(Setting(Variable) ?? Path.Join(OfSystem(), "upure"));

    private static string OfSystem() =>
        OperatingSystem.IsWindows() ? Special(Environment.SpecialFolder.LocalApplicationData)
        : OperatingSystem.IsMacOS() ? Path.Join(Special(Environment.SpecialFolder.UserProfile), "Library", "Caches")
        : Setting("XDG_CACHE_HOME") ?? Path.Join(Special(Environment.SpecialFolder.UserProfile), ".cache");

    private static string Special(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
}
