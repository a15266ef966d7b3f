namespace UPure.Imaging;

/// <summary>
/// Where results go, each whole or not at all. It never writes into the input, nor over a file that it did not write itself.
/// </summary>
/// <param name="root">The folder.</param>
/// <param name="realInput">The real path of the input.</param>
/// <param name="journalName">The hidden file that records what was written.</param>
internal sealed class OutputFolder(string root, string realInput, string journalName = Journal.FileName) : IDisposable
{
    private readonly Journal journal = new(root, journalName);
    private readonly string origin = ContentHash.Of(realInput);

    /// <summary>
    /// Files that somebody changed after they were written, and where their version went when they were made again.
    /// </summary>
    public System.Collections.Concurrent.ConcurrentBag<(string Name, string Path)> SetAside { get; } = [];

    /// <summary>Refuses a folder that would put the input, or somebody's files, at risk.</summary>
    /// <param name="root">The folder.</param>
    /// <param name="input">The input, as it was given.</param>
    /// <param name="realFolders">The real paths of the input and of the folders under it.</param>
    /// <param name="names">The files that will be written.</param>
    /// <param name="holdsImages">Whether a file is a container of images.</param>
    public static void Check(
        string root, string input, IReadOnlyList<string> realFolders, string[] names, Predicate<string>? holdsImages = null)
    {
        if (root.Length == 0 || File.Exists(root))
        {
            throw new InputException($"'{root}' is not a folder. Name a new or empty folder for the output.");
        }

        string real = RealPath.Of(root), realInput = realFolders[0];
        bool nested = real != realInput && RealPath.IsWithin(real, realInput);
        bool ours = File.Exists(Path.Join(root, Journal.FileName));
        var sources = realFolders.ToHashSet();
        var targets = names.Select(OutputNames.FolderOf).Prepend("").Distinct()
            .Select(folder => RealPath.Of(Path.Join(root, folder)));
        bool InNestedOutput(string target) => nested && RealPath.IsWithin(target, real);
        bool IsInput(string target) =>
            sources.Contains(target) || (RealPath.IsWithin(target, realInput) && !InNestedOutput(target));
        bool HoldsOtherImages() => !ours && Directory.Exists(root) && ImageFolder.Survey(root) is var survey
            && (survey.Images.Count > 0 || (holdsImages is not null && survey.OtherFiles.Exists(holdsImages)));

        if (targets.Any(IsInput) || (nested && HoldsOtherImages()))
        {
            throw new InputException(
                $"Writing to {root} would change the input {input}. Name a new or empty folder for the output.");
        }

        if (!ours && names.FirstOrDefault(name => Path.Exists(Path.Join(root, name))) is { } taken)
        {
            throw new InputException(
                $"{Path.Join(root, taken)} exists, and purify did not write it. Name a new or empty folder for the output.");
        }
    }

    /// <summary>The record of a file that is still as it was written, and was made from this source.</summary>
    /// <exception cref="InputException">It is the result of another input.</exception>
    public JournalEntry? MadeFrom(string name, string source)
    {
        var earlier = Intact(name);

        // Batches of scraped images share names such as 0001.jpg.
        return earlier is null || earlier.Source == source ? earlier
            : earlier.Origin == origin ? null
            : throw new InputException(
                $"{Path.Join(root, name)} was made from another folder's image. " +
                "Write into a folder of its own, or delete that file.");
    }

    /// <summary>Whether a file is as it was written, from this input or from the same content.</summary>
    public bool IsOurs(string name, Func<string> source) =>
        Intact(name) is { } entry && (entry.Origin == origin || entry.Source == source());

    /// <summary>A hidden file that the next run uses again, so that a crash leaves neither half a result nor litter.</summary>
    public string ScratchFor(string name, string extension)
    {
        string folder = Path.GetDirectoryName(Path.Join(root, name))!;
        Directory.CreateDirectory(folder);
        return Path.Join(folder, $".{ContentHash.Of(name)}.{extension}");
    }

    public void Write(JournalEntry entry, byte[] content) => Write(entry.Name, partial =>
    {
        File.WriteAllBytes(partial, content);
        return entry with { Result = ContentHash.Of(content) };
    });

    /// <param name="name">The file.</param>
    /// <param name="write">Writes to the path that it is given, and gives the record of that.</param>
    public void Write(string name, Func<string, JournalEntry> write)
    {
        string path = Path.Join(root, name), partial = ScratchFor(name, "partial");
        try
        {
            var entry = write(partial);
            if (journal.Find(name) is null && Path.Exists(path) && HashOf(name) != entry.Result)
            {
                throw new InputException($"{path} exists, and purify did not write it. Move it away.");
            }

            if (journal.Find(name) is { } earlier && HashOf(name) is { } found && found != earlier.Result
                && found != entry.Result)
            {
                string aside = Path.Join(Path.GetDirectoryName(path), $".{Path.GetFileName(name)}.{found[..8]}");
                File.Move(path, aside, overwrite: true);
                SetAside.Add((name, aside));
            }

            journal.Add(entry with { Origin = origin });
            File.Move(partial, path, overwrite: true);
        }
        catch (Exception fault)
        {
            File.Delete(partial);
            if (fault is PathTooLongException || (fault is IOException && Directory.Exists(path)))
            {
                throw new InputException($"{path} cannot be written. Rename the image. {fault.Message}", fault);
            }

            throw;
        }
    }

    /// <summary>Deletes an earlier result of this input, unless somebody has changed it.</summary>
    public void Withdraw(string name)
    {
        if (Intact(name)?.Origin == origin)
        {
            File.Delete(Path.Join(root, name));
        }
    }

    /// <summary>Files of earlier runs that are not among <paramref name="current"/>.</summary>
    public string[] Leftovers(IEnumerable<string> current) =>
        [.. journal.Names.Except(current).Where(name => File.Exists(Path.Join(root, name))).Order(StringComparer.Ordinal)];

    public void Dispose() => journal.Dispose();

    private JournalEntry? Intact(string name) => journal.Find(name) is { } entry && HashOf(name) == entry.Result ? entry : null;

    private string? HashOf(string name) => File.Exists(Path.Join(root, name)) ? ContentHash.OfFile(Path.Join(root, name)) : null;
}
