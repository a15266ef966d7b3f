namespace UPure.Tests.Common;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>A file of the reference material beside the repository. The test skips if it is not there.</summary>
    public static string Shared(string relative)
    {
        string path = PathOf(Path.Combine("..", "shared", relative));
        Assert.SkipUnless(Path.Exists(path), $"Needs ../shared/{relative}, which is not part of the repository.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "UPure.Platform.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        }

        return folder.FullName;
    }
}
