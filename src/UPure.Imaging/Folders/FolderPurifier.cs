using System.Collections.Concurrent;

namespace UPure.Imaging;

/// <summary>What a purification did. Files that it could not use are in <see cref="PictureFolder.Faults"/>.</summary>
/// <param name="Fidelity">Of all results, those that were kept included.</param>
/// <param name="Kept">How many results of an earlier run were still right.</param>
/// <param name="Leftovers">Results of earlier runs whose input has gone or has failed. They are left in place.</param>
public sealed record PurifiedFolder(FolderFidelity Fidelity, int Kept, IReadOnlyList<string> Leftovers);

/// <summary>Edits each image of a folder and writes it to another as PNG, holding one image a thread in memory.</summary>
public sealed class FolderPurifier
{
    private const int TrialImages = 64, CachedShapes = 32;
    private readonly ConcurrentDictionary<ImageShape, Lazy<FolderEdit>> edits = [];
    private readonly string output;
    private readonly string origin;
    private readonly string[] names;

    /// <summary>Lists the input and checks the output; nothing is written yet.</summary>
    /// <exception cref="InputException">The input holds no images, or writing the output would overwrite other files.</exception>
    public FolderPurifier(
        string input, string output, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        Input = new(input, output.Length > 0 ? output : null) { Progress = progress, Cancellation = cancellation };
        this.output = output;
        origin = ContentHash.Of(Input.RealFolders[0]);
        names = OutputNames.For(Input.Paths);
        OutputFolder.Check(output, Input, names);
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
        edits.Clear();
        var source = Input.Source;
        if (!source.All.Spread(TrialImages).Concat(source.All).Any(index => CanEdit(index, editFor)))
        {
            throw Input.NothingUsable();
        }

        using var folder = new OutputFolder(output);
        var outcomes = source.Each("Purifying", source.All, index => Purify(index, folder, editFor))
            .Where(outcome => outcome.Entry is not null)
            .ToList();
        if (outcomes.Count == 0)
        {
            throw Input.NothingUsable();
        }

        return new(
            FolderFidelity.Of([.. outcomes.Select(outcome => new ImageFidelity(outcome.Entry!.Distortion, outcome.Entry.Ssim))]),
            outcomes.Count(outcome => outcome.Kept),
            folder.Leftovers(outcomes.Select(outcome => outcome.Entry!.Name)));
    }

    private bool CanEdit(int index, Func<ImageShape, FolderEdit> editFor)
    {
        Input.Cancellation.ThrowIfCancellationRequested();
        FolderEdit? edit = null;
        Input.Visit(index, (_, decode) => edit = EditOf(decode().Shape, editFor));
        return edit is not null;
    }

    private (JournalEntry? Entry, bool Kept) Purify(int index, OutputFolder folder, Func<ImageShape, FolderEdit> editFor)
    {
        (JournalEntry?, bool) outcome = default;
        Input.Visit(index, (bytes, decode) =>
        {
            string source = ContentHash.Of(bytes);
            var earlier = folder.Intact(names[index]);
            if (earlier?.Source == source && earlier.Edit == HashOf(EditOf(earlier.Shape, editFor)))
            {
                outcome = (earlier, true);
                return;
            }

            // Batches of scraped images share names such as 0001.jpg.
            if (earlier is not null && earlier.Source != source && earlier.Origin != origin)
            {
                throw new InputException(
                    $"{Path.Join(output, names[index])} was made from another folder's image. " +
                    "Purify into a folder of its own, or delete that file.");
            }

            var original = decode();
            var (shape, edit) = (original.Shape, EditOf(original.Shape, editFor));
            var random = new RandomStream(Seed).Fork(OutputNames.Stem(Input.Paths[index]));
            var result = new Picture(shape, [.. original.Pixels], original.Alpha);
            edit.Apply(result.Pixels, random.Fork("edit"));
            var fidelity = Engine.Compare(original, result)[0];
            edit.Occlusion?.Invoke(result.Pixels, random.Fork("occlusion"));

            byte[] png = ImageFile.EncodePng(result);
            var entry = new JournalEntry(
                names[index], source, HashOf(edit), ContentHash.Of(png),
                shape.Channels, shape.Height, shape.Width, fidelity.Distortion, fidelity.Ssim)
            { Origin = origin };
            folder.Write(entry, png);
            outcome = (entry, false);
        });
        return outcome;
    }

    private FolderEdit EditOf(ImageShape shape, Func<ImageShape, FolderEdit> editFor)
    {
        // Scraped images have countless sizes, and each edit holds its own tables.
        if (!edits.ContainsKey(shape) && edits.Count >= CachedShapes)
        {
            edits.Clear();
        }

        return edits.GetOrAdd(shape, _ => new(() => editFor(shape))).Value;
    }

    private string HashOf(FolderEdit edit) => ContentHash.Of(FormattableString.Invariant($"{Seed} {edit.Identity}"));
}
