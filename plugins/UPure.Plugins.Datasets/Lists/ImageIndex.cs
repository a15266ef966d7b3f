namespace UPure.Plugins.Datasets;

/// <summary>
/// Finds the images that a list's cell names: with more or fewer folders, in any case, with or without the extension.
/// </summary>
internal sealed class ImageIndex
{
    private const int MaxName = 1000;

    // Every ending of every path, such as cat/1.png, 1.png, cat/1 and 1.
    private readonly Dictionary<string, List<Item>> endings = new(StringComparer.OrdinalIgnoreCase);

    public ImageIndex(IEnumerable<Item> items)
    {
        foreach (var item in items.Where(item => item.Entry.IsFile))
        {
            foreach (string ending in Endings(item.Name).Concat(Endings(Path.ChangeExtension(item.Name, null))).Distinct())
            {
                (endings.TryGetValue(ending, out var known) ? known : endings[ending] = []).Add(item);
            }
        }
    }

    /// <summary>The images that share the longest ending with the cell.</summary>
    /// <param name="cell">A list's cell.</param>
    /// <param name="inScope">Which images the list can be about.</param>
    /// <returns>Whether the folders that both name agree, and the images.</returns>
    public (bool Agrees, List<Item> Items) Find(string cell, Predicate<Item> inScope)
    {
        string path = cell.Length > MaxName
            ? ""
            : string.Join('/', cell.Split('/', '\\').Where(part => part is not ("" or "." or "..")));

        // A spreadsheet drops the zeros of 00017, and pandas may write it as 17.0.
        var spellings = path.Length > 0 && LabelList.Whole(path) is var digits && digits.All(char.IsAsciiDigit)
            ? Enumerable.Range(digits.Length, Math.Max(1, 13 - digits.Length)).Select(width => digits.PadLeft(width, '0'))
            : Endings(path);
        foreach (string ending in spellings)
        {
            if (endings.GetValueOrDefault(ending)?.FindAll(inScope) is [_, ..] found)
            {
                var whole = found.FindAll(item => item.Name.Count('/') == ending.Count('/'));
                found = whole.Count > 0 ? whole : found;
                var sameCase = found.FindAll(item => item.Name.Contains(ending, StringComparison.Ordinal));
                return (ending.Length >= path.Length || whole.Count > 0, sameCase.Count > 0 ? sameCase : found);
            }
        }

        return (false, []);
    }

    private static IEnumerable<string> Endings(string path) =>
        Enumerable.Range(0, path.Length).Where(start => start == 0 || path[start - 1] == '/').Select(start => path[start..]);
}
