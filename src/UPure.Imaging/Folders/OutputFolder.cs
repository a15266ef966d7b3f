namespace UPure.Imaging;

/// <summary>Where purified images go. It never writes into the input, nor over a file that it did not write itself.</summary>
internal sealed class OutputFolder(string root) : IDisposable
{
    private readonly Journal journal = new(root);

    /// <summary>Refuses a folder that would put the input, or somebody's files, at risk.</summary>
    public static void Check(string root, PictureFolder input, string[] names)
    {
        if (root.Length == 0 || File.Exists(root))
        {
            throw new InputException($"'{root}' is not a folder. Name a new or empty folder for the output.");
        }

        string real = RealPath.Of(root), realInput = input.RealFolders[0];
        bool nested = real != realInput && RealPath.IsWithin(real, realInput), ours = Journal.ExistsIn(root);
        var sources = input.RealFolders.ToHashSet();
        var targets = names.Select(OutputNames.FolderOf).Prepend("").Distinct()
            .Select(folder => RealPath.Of(Path.Join(root, folder)));
        bool InNestedOutput(string target) => nested && RealPath.IsWithin(target, real);
        bool IsInput(string target) =>
            sources.Contains(target) || (RealPath.IsWithin(target, realInput) && !InNestedOutput(target));
        bool HoldsOtherImages() => !ours && Directory.Exists(root) && ImageFolder.Survey(root).Images.Count > 0;

        if (targets.Any(IsInput) || (nested && HoldsOtherImages()))
        {
            throw new InputException(
                $"Writing to {root} would change the input {input.Root}. Name a new or empty folder for the output.");
        }

        if (!ours && names.FirstOrDefault(name => Path.Exists(Path.Join(root, name))) is { } taken)
        {
            throw new InputException(
                $"{Path.Join(root, taken)} exists, and purify did not write it. Name a new or empty folder for the output.");
        }
    }

    /// <summary>The record of a file that is still as it was written.</summary>
    public JournalEntry? Intact(string name) => journal.Find(name) is { } entry && HashOf(name) == entry.Result ? entry : null;

    public void Write(JournalEntry entry, ReadOnlySpan<byte> content)
    {
        string path = Path.Join(root, entry.Name), folder = Path.GetDirectoryName(path)!;
        if (journal.Find(entry.Name) is null && Path.Exists(path) && HashOf(entry.Name) != entry.Result)
        {
            throw new InputException($"{path} exists, and purify did not write it. Move it away.");
        }

        // A hidden name that the next run uses again, so that a crash leaves neither half an image nor litter.
        string partial = Path.Join(folder, $".{ContentHash.Of(entry.Name)}.partial");
        Directory.CreateDirectory(folder);
        journal.Add(entry);
        try
        {
            File.WriteAllBytes(partial, content);
            File.Move(partial, path, overwrite: true);
        }
        catch (IOException fault)
        {
            File.Delete(partial);
            if (fault is PathTooLongException || Directory.Exists(path))
            {
                throw new InputException($"{path} cannot be written. Rename the image. {fault.Message}", fault);
            }

            throw;
        }
    }

    /// <summary>Files of earlier runs that are not among <paramref name="current"/>.</summary>
    public string[] Leftovers(IEnumerable<string> current) =>
        [.. journal.Names.Except(current).Where(name => File.Exists(Path.Join(root, name))).Order(StringComparer.Ordinal)];

    public void Dispose() => journal.Dispose();

    private string? HashOf(string name)
    {
        string path = Path.Join(root, name);
        return File.Exists(path) ? ContentHash.Of(File.ReadAllBytes(path)) : null;
    }
}
