namespace UPure.Pools;

/// <summary>The images that a name could mean.</summary>
/// <param name="Agrees">Whether the folders that the name and the images' paths both have are the same.</param>
/// <param name="Items">The images; of very many, the first.</param>
internal readonly record struct Match(bool Agrees, List<Item> Items);

/// <summary>Finds the images that a name means: with more or fewer folders, in any case, with or without the extension.</summary>
internal sealed class ImageIndex
{
    private const int MaxName = 1000, MostNamesakes = 256;

    // Every ending of every path, such as cat/1.png, 1.png, cat/1 and 1.
    private readonly Dictionary<string, List<(Item Item, bool IsWhole)>> endings = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="items">The images.</param>
    /// <param name="spellings">The paths by which an image may be named.</param>
    public ImageIndex(IEnumerable<Item> items, Func<Item, string[]> spellings)
    {
        foreach (var item in items.Where(item => item.Entry.IsFile))
        {
            foreach (string path in spellings(item).Distinct())
            {
                foreach (string ending in Endings(path))
                {
                    (endings.TryGetValue(ending, out var known) ? known : endings[ending] = new(1))
                        .Add((item, ending.Length == path.Length));
                }
            }
        }
    }

    /// <summary>The images that share the longest ending with a name, among those that it can be about.</summary>
    public Match Find(string name, Predicate<Item>? inScope = null)
    {
        string path = name.Length > MaxName
            ? ""
            : string.Join('/', name.Split('/', '\\').Where(part => part is not ("" or "." or "..")));

        // A spreadsheet drops the zeros of 00017, and pandas may write it as 17.0.
        var spellings = path.Length > 0 && LabelList.Whole(path) is var digits && digits.All(char.IsAsciiDigit)
            ? Enumerable.Range(digits.Length, Math.Max(1, 13 - digits.Length)).Select(width => digits.PadLeft(width, '0'))
            : Endings(path);
        foreach (string ending in spellings)
        {
            // A whole path with its folder means its image, wherever the list lies.
            var found = endings.GetValueOrDefault(ending, [])
                .Where(image => (image.IsWhole && ending.Contains('/')) || inScope?.Invoke(image.Item) != false)
                .Take(MostNamesakes).ToList();
            if (found.Count > 0)
            {
                bool whole = found.Exists(image => image.IsWhole);
                var items = found.Where(image => image.IsWhole == whole).Select(image => image.Item).ToList();
                var sameCase = items.FindAll(item => item.Name.Contains(ending, StringComparison.Ordinal));
                return new(ending.Length >= path.Length || whole, sameCase.Count > 0 ? sameCase : items);
            }
        }

        return new(false, []);
    }

    private static IEnumerable<string> Endings(string path) =>
        Enumerable.Range(0, path.Length).Where(start => start == 0 || path[start - 1] == '/').Select(start => path[start..]);
}
