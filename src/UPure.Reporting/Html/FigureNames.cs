using System.Text.RegularExpressions;

namespace UPure.Reporting;

/// <summary>Gives each figure a name of its own that is safe as a file name and as an id.</summary>
internal sealed partial class FigureNames
{
    private const int Longest = 100;
    private readonly HashSet<string> taken = [];

    public string Next(string title)
    {
        string words = Separators().Replace(title.ToLowerInvariant(), "-");
        string stem = words[..Math.Min(words.Length, Longest)].Trim('-');
        return Enumerable.Range(1, int.MaxValue).Select(count => count == 1 ? stem : $"{stem}-{count}").First(taken.Add);
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex Separators();
}
