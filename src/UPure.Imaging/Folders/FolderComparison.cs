namespace UPure.Imaging;

/// <summary>Measures images against their originals.</summary>
public static class FolderComparison
{
    /// <summary>Compares two images of one size, in colour if either is; alpha is ignored.</summary>
    /// <exception cref="InputException">Their sizes differ.</exception>
    public static ImageFidelity Compare(Picture original, Picture changed, IImageEngine engine)
    {
        int channels = Math.Max(original.Shape.Channels, changed.Shape.Channels);
        return original.Shape with { Channels = channels } == changed.Shape with { Channels = channels }
            ? engine.Compare(original.WithChannels(channels), changed.WithChannels(channels))[0]
            : throw new InputException(
                $"A {original.Shape} image cannot be compared with a {changed.Shape} one. Give images of one size.");
    }

    /// <summary>
    /// Pairs images by relative name, with the same extension or another. Those that have no partner, or cannot be compared with
    /// it, are added to their folder's <see cref="PictureFolder.Faults"/>.
    /// </summary>
    /// <exception cref="InputException">No pair could be compared.</exception>
    public static FolderFidelity Compare(PictureFolder originals, PictureFolder changed, IImageEngine engine)
    {
        var partners = Pair(originals.Paths, changed.Paths);
        FailUnpaired(originals, partners.Keys, changed);
        FailUnpaired(changed, partners.Values, originals);
        var fidelities = originals.Source.Each("Comparing", [.. partners.Keys.Order()], index =>
        {
            ImageFidelity? fidelity = null;
            originals.Visit(index, (_, decode) =>
            {
                if (changed.Read(partners[index]) is { } partner)
                {
                    fidelity = Compare(decode(), partner, engine);
                }
            });
            return fidelity;
        });
        return fidelities.OfType<ImageFidelity>().ToList() is { Count: > 0 } pairs
            ? FolderFidelity.Of(pairs)
            : throw (originals.Faults.Count > 0 ? originals : changed).NothingUsable();
    }

    internal static Dictionary<int, int> Pair(IReadOnlyList<string> first, IReadOnlyList<string> second)
    {
        // The same name; then the name that purify gives; then the same stem in any case or spelling of accents.
        Func<IReadOnlyList<string>, IEnumerable<string>>[] namings =
        [
            paths => paths,
            OutputNames.For,
            paths => paths.Select(path => OutputNames.Stem(path).Normalize().ToUpperInvariant()),
        ];
        var partners = new Dictionary<int, int>();
        foreach (var naming in namings)
        {
            var left = Unique(naming(first), [.. partners.Keys]);
            var right = Unique(naming(second), [.. partners.Values]);
            foreach (var (name, index) in right.Where(entry => left.ContainsKey(entry.Key)))
            {
                partners[left[name]] = index;
            }
        }

        return partners;
    }

    private static Dictionary<string, int> Unique(IEnumerable<string> names, HashSet<int> paired) => names.Index()
        .Where(name => !paired.Contains(name.Index))
        .GroupBy(name => name.Item, name => name.Index)
        .Where(same => same.Count() == 1)
        .ToDictionary(same => same.Key, same => same.First());

    private static void FailUnpaired(PictureFolder folder, IEnumerable<int> paired, PictureFolder other)
    {
        foreach (int index in folder.Source.All.Except(paired))
        {
            folder.Fail(index, $"{folder.PathOf(index)}: {other.Root} has no single image of this name to compare it with.");
        }
    }
}
