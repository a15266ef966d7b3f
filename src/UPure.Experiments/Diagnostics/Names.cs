using Fastenshtein;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>Compares names as people type them, and helps with those they mistype.</summary>
public static class Names
{
    private const int MostListed = 20;
    private const int LongestQuoted = 60;

    extension(PluginKind kind)
    {
        /// <summary>The kind as files and messages write it.</summary>
        public string Word => kind.ToString().ToLowerInvariant();
    }

    /// <summary>The same for <c>TurnToZero</c>, <c>turn_to_zero</c> and <c>turn-to-zero</c>, in any locale.</summary>
    public static string Fold(string name) => name.ToLowerInvariant().Replace("-", "").Replace("_", "").Replace(" ", "");

    /// <summary>With each accent joined to its letter, which macOS keeps apart in file names. Normalize refuses U+FFFE.</summary>
    public static string Compose(string name) => name.Replace('\uFFFE', '\uFFFD').Normalize();

    /// <summary>The known name that <paramref name="name"/> spells; an exact match comes first.</summary>
    public static string? Find(string name, IEnumerable<string> known)
    {
        string folded = Fold(name);
        return known.Contains(name) ? name : known.FirstOrDefault(candidate => Fold(candidate) == folded);
    }

    public static string? Nearest(string name, IEnumerable<string> known)
    {
        string folded = Fold(name);
        if (folded.Length is 0 or > LongestQuoted)
        {
            return null;
        }

        var near = known
            .Select(candidate => (Name: candidate, Distance: Distance(folded, Fold(candidate))))
            .Where(candidate => candidate.Distance <= Math.Max(folded.Length > 3 ? 2 : 1, folded.Length / 3))
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name);
        return near.FirstOrDefault()
            ?? known.FirstOrDefault(
                candidate => folded.Length > 3 && Fold(candidate).StartsWith(folded, StringComparison.Ordinal));
    }

    /// <summary>A sentence to append to a message, with a space before it; empty if no known name is near.</summary>
    public static string Hint(string name, IEnumerable<string> known) =>
        Nearest(name, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    /// <summary>The remedy for a name that is none of <paramref name="known"/>.</summary>
    public static string Suggest(string name, IEnumerable<string> known) =>
        Nearest(name, known) is { } nearest ? $"did you mean '{nearest}'?"
        : known.Any() ? $"use one of {List(known)}"
        : "remove it";

    public static string List(IEnumerable<string> names) =>
        string.Join(", ", names.Take(MostListed)) + (names.Skip(MostListed).Any() ? ", …" : "");

    /// <summary>The user's text, short and on one line.</summary>
    public static string Quote(string text)
    {
        string shown = string.Concat(text.Take(LongestQuoted).Select(letter => char.IsControl(letter) ? '?' : letter));
        return text.Length > LongestQuoted ? $"'{shown}…'" : $"'{shown}'";
    }

    // A dotted key's last word stands for it, and two swapped letters are one slip of the fingers.
    private static int Distance(string typed, string known)
    {
        if (known.EndsWith('.' + typed, StringComparison.Ordinal))
        {
            return 0;
        }

        int edits = Levenshtein.Distance(typed, known);
        return edits == 2 && typed.Order().SequenceEqual(known.Order()) ? 1 : edits;
    }
}
