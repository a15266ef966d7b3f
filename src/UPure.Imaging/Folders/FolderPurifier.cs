namespace UPure.Imaging;

/// <summary>What a purification did. Files that it could not use are in <see cref="PictureFolder.Faults"/>.</summary>
/// <param name="Fidelity">Of all results, those that were kept included.</param>
/// <param name="Kept">How many results of an earlier run were still right.</param>
/// <param name="Leftovers">Results of earlier runs whose input has gone or has failed. They are left in place.</param>
public sealed record PurifiedFolder(FolderFidelity Fidelity, int Kept, IReadOnlyList<string> Leftovers);

/// <summary>Edits each image of a folder and writes it to another as PNG, holding one image a thread in memory.</summary>
public sealed class FolderPurifier
{
    private const int TrialImages = 64;
    private readonly string output;
    private readonly string[] names;

    /// <summary>Lists the input and checks the output; nothing is written yet.</summary>
    /// <exception cref="InputException">The input holds no images, or writing the output would overwrite other files.</exception>
    public FolderPurifier(
        string input, string output, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        Input = new(input, output.Length > 0 ? output : null) { Progress = progress, Cancellation = cancellation };
        this.output = output;
        names = OutputNames.For(Input.Paths);
        OutputFolder.Check(output, input, Input.RealFolders, names);
    }

    /// <summary>The input's images, without the output if that lies among them.</summary>
    public PictureFolder Input { get; }

    /// <summary>With an image's relative name, it decides that image's random draws.</summary>
    public long Seed { get; init; }

    /// <summary>What measures fidelity.</summary>
    public IImageEngine Engine { get; init; } = CpuEngine.Instance;

    /// <summary>Writes what is missing or out of date.</summary>
    /// <param name="editFor">Called from many threads. An <see cref="InputException"/> fails the images of that shape.</param>
    /// <exception cref="InputException">No image could be purified.</exception>
    public PurifiedFolder Run(Func<ImageShape, FolderEdit> editFor)
    {
        var editor = new ImageEditor(editFor, Seed, Engine);
        var source = Input.Source;
        if (!source.All.Spread(TrialImages).Concat(source.All).Any(index => CanEdit(index, editor)))
        {
            throw Input.NothingUsable();
        }

        using var folder = new OutputFolder(output, Input.RealFolders[0]);
        var outcomes = source.Each("Purifying", source.All, index => Purify(index, folder, editor))
            .Where(outcome => outcome.Entry is not null)
            .ToList();
        if (outcomes.Count == 0)
        {
            throw Input.NothingUsable();
        }

        return new(
            FolderFidelity.Of([.. outcomes.Select(outcome => outcome.Entry!.Fidelity)]),
            outcomes.Count(outcome => outcome.Kept),
            folder.Leftovers(outcomes.Select(outcome => outcome.Entry!.Name)));
    }

    private bool CanEdit(int index, ImageEditor editor)
    {
        Input.Cancellation.ThrowIfCancellationRequested();
        string? identity = null;
        Input.Visit(index, (_, decode) => identity = editor.IdentityFor(decode().Shape));
        return identity is not null;
    }

    private (JournalEntry? Entry, bool Kept) Purify(int index, OutputFolder folder, ImageEditor editor)
    {
        (JournalEntry?, bool) outcome = default;
        Input.Visit(index, (bytes, _) =>
        {
            string source = ContentHash.OfImage(bytes);
            if (folder.MadeFrom(names[index], source) is { } earlier && earlier.Edit == editor.IdentityFor(earlier.Shape))
            {
                outcome = (earlier, true);
                return;
            }

            var values = FileValues.Read(bytes, Input.PathOf(index));
            var edited = editor.Edit(values, OutputNames.Stem(Input.Paths[index]), keepFormat: false, keepUnchanged: false);
            var entry = JournalEntry.Of(names[index], source, editor.IdentityFor(edited.Shape), edited);
            folder.Write(entry, edited.Content!);
            outcome = (entry, false);
        });
        return outcome;
    }
}
