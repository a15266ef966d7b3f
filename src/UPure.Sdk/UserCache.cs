namespace UPure.Sdk;

/// <summary>Where to keep what can be fetched or made again, such as a downloaded data set.</summary>
public static class UserCache
{
    /// <summary><c>UPURE_CACHE</c>, or else <c>upure</c> in the system's cache for this user. It may not exist yet.</summary>
    public static string Folder => CacheFolder.Location;
}
