namespace UPure.Experiments;

/// <summary>The top-level <c>display</c> section: what tables and figures call the plugins. It is no part of any job.</summary>
internal static class Display
{
    public const string Key = "display";
    private const string Example = "write, for example, display: { defense: { none: No defense, upure tau=8: Ours } }";

    /// <summary>The entries in the order written, which is that of the rows.</summary>
    public static List<(string Slot, string Pattern, string Name)> Read(Node? node, Problems problems)
    {
        if (node is null or Scalar { IsNull: true } || (node is not Mapping && node.HasAnchor))
        {
            return [];
        }

        List<(string Slot, string Pattern, string Name)> entries = [];
        var slots = Slot.OfJob.Where(slot => slot.Kind is not null).Select(slot => slot.Name).ToList();

        // Files may hold their anchors under this key, which is newer than the others.
        bool IsOurs(Entry entry) => !(node.HasAnchor || entry.Value.HasAnchor) || slots.Contains(entry.Key.Text);
        foreach (var (key, value) in EntriesOf(node, problems).Where(IsOurs))
        {
            if (Names.Find(key.Text, slots) is not { } slot)
            {
                problems.Add(key.Place, $"display has no key {Names.Quote(key.Text)}; {Names.Suggest(key.Text, slots)}");
                continue;
            }

            foreach (var (pattern, name) in EntriesOf(value, problems))
            {
                if (name is not Scalar { IsEmpty: false, Text: { Length: <= Limits.NameLength } text })
                {
                    problems.Add(pattern.Place, $"{pattern.Text} needs one name of at most {Limits.NameLength} characters");
                }
                else if (entries.Exists(other => other.Slot == slot && other.Name == text))
                {
                    problems.Add(name.Place, $"two rows would both be called {Names.Quote(text)}; name one otherwise");
                }
                else
                {
                    entries.Add((slot, pattern.Text.Trim(), text));
                }
            }
        }

        return entries;
    }

    /// <summary>A warning for each entry that begins with no plugin's name.</summary>
    public static IEnumerable<string> Misspelt(
        IEnumerable<(string Slot, string Pattern, string Name)> entries, PluginCatalog catalog) =>
        from entry in entries
        let known = catalog.NamesOf(Slot.OfJob.First(slot => slot.Name == entry.Slot).Kind!.Value).Append(Slot.None).ToList()
        from name in entry.Pattern.Split('+', StringSplitOptions.TrimEntries).Select(step => step.Split(' ')[0])
        where !known.Contains(name)
        select $"display: there is no {entry.Slot} {Names.Quote(name)} to call {Names.Quote(entry.Name)}; "
            + Names.Suggest(name, known);

    private static IEnumerable<Entry> EntriesOf(Node node, Problems problems)
    {
        if (node is not Mapping)
        {
            problems.Add(node.Place, $"keys with values are expected here; {Example}");
        }

        return (node as Mapping)?.Entries ?? [];
    }
}
