using UPure.Imaging;

namespace UPure.Cli;

/// <summary>Finds the assemblies with plugins that a path names.</summary>
internal static class PluginFinder
{
    private const int MaxDepth = 5;
    private const int MaxFolders = 2000;
    private static readonly EnumerationOptions Visible = new() { MatchCasing = MatchCasing.CaseInsensitive };

    public static IEnumerable<AssemblyFile> Find(string path) =>
        Directory.Exists(path) ? InFolder(path)
        : File.Exists(path) ? [InFile(path)]
        : throw new InputException(
            $"{path}: there is no such plugin file or folder. Build the plugin with 'dotnet build', or mend the path.");

    private static AssemblyFile InFile(string path) => AssemblyFile.Read(path) switch
    {
        null => throw new InputException(
            $"{path}: this is not a .NET assembly. Name the DLL that 'dotnet build' wrote, or its folder."),
        { HasPlugins: false } => throw new InputException(
            $"{path}: this assembly has no plugins. Its project needs the package UPure.Sdk, and a class marked " +
            "[Attack], [Defense] or the like."),
        var file => file,
    };

    // Level by level, so that a plugin's own output wins over the copy in its tests' output.
    private static List<AssemblyFile> InFolder(string root)
    {
        List<AssemblyFile> found = [];
        List<string> level = [root];
        for (int depth = 0, seen = 0; depth <= MaxDepth; depth++)
        {
            if ((seen += level.Count) > MaxFolders)
            {
                throw new InputException(
                    $"{root}: over {MaxFolders} folders are too many to search. Name the plugin's DLL or its own folder.");
            }

            string[] known = [.. found.Select(file => file.Name)];
            found.AddRange(level
                .SelectMany(folder => Directory.EnumerateFiles(folder, "*.dll", Visible))
                .Order(StringComparer.Ordinal)
                .Select(AssemblyFile.Read)
                .OfType<AssemblyFile>()
                .Where(file => file.HasPlugins && !known.Contains(file.Name)));
            level = [.. level.SelectMany(Subfolders).Take(MaxFolders + 1)];
        }

        return found.Count > 0
            ? found
            : throw new InputException(
                $"{root}: no DLL in this folder has plugins. Build the plugin with 'dotnet build', or mend the path.");
    }

    // The compiler leaves copies in these that have no dependencies beside them, or no code in them.
    private static IEnumerable<string> Subfolders(string folder) =>
        Directory.EnumerateDirectories(folder, "*", Visible).Where(path => Path.GetFileName(path) is not ("obj" or "ref"));
}
