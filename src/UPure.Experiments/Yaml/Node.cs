namespace UPure.Experiments;

/// <summary>A YAML value that remembers where it is written. Aliases share nodes, and merge keys are already applied.</summary>
internal abstract class Node(Place place, IEnumerable<Node> children)
{
    public Place Place => place;

    /// <summary>Nodes in this one with aliases written out.</summary>
    public long Size { get; } = 1 + children.Sum(child => child.Size);

    public int Depth { get; } = 1 + children.Select(child => child.Depth).DefaultIfEmpty().Max();

    public bool HasAnchor { get; set; }
}

internal sealed class Scalar(Place place, string text, bool plain) : Node(place, [])
{
    public string Text => text;

    /// <summary>Whether it is written without quotes.</summary>
    public bool IsPlain => plain;

    /// <summary>Nothing follows the key.</summary>
    public bool IsEmpty => plain && text.Length == 0;

    public bool IsNull => plain && text is "" or "~" or "null" or "Null" or "NULL";

    /// <summary>
    /// Such as <c>0,5</c> for the 5 in <c>[0,5, 1,5]</c>, where the comma may have been meant as a decimal point.
    /// </summary>
    public string? WithComma { get; set; }

    /// <summary>Set if this stands for a chain's list: its length.</summary>
    public int? Steps { get; init; }
}

internal sealed class Sequence(Place place, IReadOnlyList<Node> items) : Node(place, items)
{
    public IReadOnlyList<Node> Items => items;
}

internal sealed class Mapping(Place place, IReadOnlyList<Entry> entries)
    : Node(place, entries.SelectMany(entry => new[] { entry.Key, entry.Value }))
{
    public IReadOnlyList<Entry> Entries => entries;

    public Entry? Find(string name) => entries.FirstOrDefault(entry => Names.Fold(entry.Key.Text) == name);
}

internal sealed record Entry(Scalar Key, Node Value);
