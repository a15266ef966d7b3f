namespace UPure.Imaging;

/// <summary>Finds the images under a folder.</summary>
public static class ImageFolder
{
    private const int MaxDepth = 100;

    // Formats that cannot be read count too, so that such files are reported instead of passed over in silence.
    private static readonly HashSet<string> Extensions = new(StringComparer.OrdinalIgnoreCase)
    {
        ".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".webp", ".bmp", ".gif", ".tif", ".tiff", ".heic", ".heif", ".avif", ".jxl",
        ".ppm", ".pgm", ".pbm", ".pnm", ".jp2",
    };

    // Cameras' raw files begin as TIFF does.
    private static readonly HashSet<string> RawExtensions = new(StringComparer.OrdinalIgnoreCase)
    {
        ".dng", ".cr2", ".nef", ".nrw", ".arw", ".sr2", ".pef", ".srw", ".3fr", ".iiq",
    };

    private static readonly HashSet<string> SystemNames = new(StringComparer.OrdinalIgnoreCase)
    {
        "__MACOSX", "@eaDir", "$RECYCLE.BIN", "System Volume Information", "lost+found", "Thumbs.db", "desktop.ini",
    };

    /// <summary>
    /// Whether a file name or relative path, such as an archive's entry, has an image's extension in any case, and no part
    /// that <see cref="IsJunk"/>.
    /// </summary>
    public static bool IsImageName(string name) =>
        Extensions.Contains(Path.GetExtension(name)) && !name.Split('/', '\\').Any(IsJunk);

    /// <summary>Whether a file or folder of this name is hidden or was left by a file manager.</summary>
    public static bool IsJunk(string name) => (name.StartsWith('.') && name is not ("." or "..")) || SystemNames.Contains(name);

    /// <summary>
    /// The files at any depth that have an image's name or content, as paths relative to <paramref name="root"/> with forward
    /// slashes, in ordinal order. Links are followed, but no folder is entered twice, and none that holds the link or the root.
    /// </summary>
    /// <exception cref="InputException">The folder, or one under it, cannot be read.</exception>
    public static IReadOnlyList<string> List(string root)
    {
        var survey = Survey(root);
        return survey.Faults is [var first, ..] ? throw new InputException(first.Message) : survey.Images;
    }

    /// <summary>Whether a file without an image's name counts as one if it begins like one.</summary>
    internal static bool MayBeImage(string name) => !RawExtensions.Contains(Path.GetExtension(name));

    /// <summary>
    /// As <see cref="List"/>, leaving out the folder <paramref name="without"/>, and going on past unreadable ones.
    /// </summary>
    internal static FolderSurvey Survey(string root, string? without = null)
    {
        if (!Directory.Exists(root))
        {
            throw new InputException(File.Exists(root)
                ? $"{root} is a file. Give the folder that holds the images."
                : $"{root}: there is no such folder. Check the path.");
        }

        var survey = new FolderSurvey();
        string realRoot = RealPath.Of(root);
        HashSet<string> entered = without is null || RealPath.Of(without) == realRoot ? [] : [RealPath.Of(without)];

        // Linked folders wait until the others are done, so that an image keeps its own name where it has one.
        var linked = new Queue<(string Real, string Prefix)>([(realRoot, "")]);
        while (linked.TryDequeue(out var next))
        {
            Enter(next.Real, next.Prefix);
        }

        survey.Images.Sort(StringComparer.Ordinal);
        return survey;

        void Enter(string real, string prefix)
        {
            if (!entered.Add(real))
            {
                return;
            }

            survey.Folders.Add(real);
            if (prefix.Length > 0)
            {
                survey.Subfolders.Add(prefix[..^1]);
            }

            foreach (var (name, isFolder) in Entries(root, prefix, survey.Faults))
            {
                if (!isFolder)
                {
                    // Scrapers save images under names such as 1234 and a.jpg?w=640.
                    bool isImage = IsImageName(name) || (MayBeImage(name) && ImageFile.HasSignature(Path.Join(real, name)));
                    (isImage ? survey.Images : survey.OtherFiles).Add(prefix + name);
                }
                else if (new DirectoryInfo(Path.Join(real, name)) is { LinkTarget: null } folder)
                {
                    Enter(folder.FullName, $"{prefix}{name}/");
                }
                else
                {
                    string target = RealPath.Of(Path.Join(real, name));
                    if (!RealPath.IsWithin(real, target) && !RealPath.IsWithin(realRoot, target))
                    {
                        linked.Enqueue((target, $"{prefix}{name}/"));
                    }
                }
            }
        }
    }

    private static List<(string Name, bool IsFolder)> Entries(string root, string prefix, List<FileFault> faults)
    {
        string folder = Path.Join(root, prefix);
        try
        {
            if (prefix.Count('/') > MaxDepth)
            {
                throw new IOException($"It lies more than {MaxDepth} folders deep.");
            }

            var everything = new EnumerationOptions { AttributesToSkip = 0, IgnoreInaccessible = false };
            var entries = new System.IO.Enumeration.FileSystemEnumerable<(string Name, bool IsFolder)>(
                folder, (ref entry) => (entry.FileName.ToString(), entry.IsDirectory), everything);
            return [.. entries.Where(entry => !IsJunk(entry.Name)).OrderBy(entry => entry.Name, StringComparer.Ordinal)];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            faults.Add(new(prefix, $"{folder}: the folder cannot be read. {fault.Message}"));
            return [];
        }
    }
}
