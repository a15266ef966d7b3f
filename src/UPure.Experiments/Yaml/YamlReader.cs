using YamlDotNet.Core;
using Events = YamlDotNet.Core.Events;

namespace UPure.Experiments;

/// <summary>
/// Builds nodes from YamlDotNet's events. Its own document model has no limits and stops at the first repeated key.
/// </summary>
internal sealed class YamlReader(string text, Origin origin, Problems problems)
{
    private readonly Parser parser = new(new StringReader(text));
    private readonly Dictionary<AnchorName, Node> anchors = [];
    private long nodes;

    /// <summary>The one document's root, or null if there is none. Throws if the syntax is broken.</summary>
    public Node? Read()
    {
        try
        {
            return ReadDocuments();
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException or ArgumentException)
        {
            var mark = fault is YamlException yaml ? yaml.Start : parser.Current?.End ?? Mark.Empty;
            throw SyntaxFaults.Explain(PlaceOf(mark), fault.Message).ToException();
        }
    }

    private Node? ReadDocuments()
    {
        Node? root = null;
        parser.Consume<Events.StreamStart>();
        while (parser.TryConsume<Events.DocumentStart>(out _))
        {
            var node = ReadNode(1);
            if (node is not Scalar { IsEmpty: true })
            {
                root = root is null
                    ? node
                    : throw node.Place.Refuse("a second document begins here; keep one experiment in a file");
            }

            parser.Consume<Events.DocumentEnd>();
        }

        return root;
    }

    private Node ReadNode(int depth)
    {
        if (parser.TryConsume<Events.AnchorAlias>(out var alias))
        {
            var shared = anchors.GetValueOrDefault(alias.Value)
                ?? throw PlaceOf(alias.Start).Refuse(
                    $"the alias *{alias.Value} has no finished anchor before it; write &{alias.Value} on an earlier value");
            CheckLimits(PlaceOf(alias.Start), depth + shared.Depth - 1, nodes += shared.Size);
            return shared;
        }

        var start = parser.Consume<Events.NodeEvent>();
        var place = PlaceOf(start.Start);
        CheckLimits(place, depth, ++nodes);
        if (start.Tag is { IsEmpty: false, IsNonSpecific: false } tag
            && !tag.Value.StartsWith("tag:yaml.org,2002:", StringComparison.Ordinal))
        {
            problems.Add(place, $"the tag {Names.Quote(tag.Value)} has no meaning here; write the value itself");
        }

        Node node = start switch
        {
            Events.Scalar scalar => new Scalar(place, scalar.Value, scalar.Style == ScalarStyle.Plain),
            Events.SequenceStart => ReadSequence(place, depth),
            _ => ReadMapping(place, depth),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = node;
            node.HasAnchor = true;
        }

        return node;
    }

    private Sequence ReadSequence(Place place, int depth)
    {
        var items = new List<Node>();
        while (!parser.TryConsume<Events.SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        DecimalCommas.Mark(items);
        return new(place, items);
    }

    private Mapping ReadMapping(Place place, int depth)
    {
        var written = new OrderedDictionary<string, Entry>();
        Node? previous = null;
        while (!parser.TryConsume<Events.MappingEnd>(out _))
        {
            var (key, value) = (ReadNode(depth + 1), ReadNode(depth + 1));
            if (key is not Scalar name)
            {
                problems.Add(key.Place, "a key must be a name; write key: value");
            }
            else if (value is Scalar { IsEmpty: true } && DecimalCommas.Join(previous, name) is { } number)
            {
                problems.Add(previous!.Place, Numbers.CommaFault(number));
            }
            else if (!written.TryAdd(name.Text == "<<" ? $"<<{written.Count}" : Names.Fold(name.Text), new(name, value)))
            {
                int first = written[Names.Fold(name.Text)].Key.Place.Line;
                problems.Add(
                    name.Place, $"the key {Names.Quote(name.Text)} is repeated (first on line {first}); keep one of the two");
            }

            previous = value;
        }

        var taken = written.Keys.ToHashSet();
        return new(place, [.. written.Values.SelectMany(entry => entry.Key.Text == "<<" ? Merge(entry.Value, taken) : [entry])]);
    }

    /// <summary>A mapping's own keys win wherever the merge key stands, and an earlier source wins over a later one.</summary>
    private List<Entry> Merge(Node value, HashSet<string> taken)
    {
        var sources = value is Sequence list ? list.Items : [value];
        if (!sources.All(source => source is Mapping))
        {
            problems.Add(value.Place, "only mappings can be merged; write <<: *anchor, with the anchor on a mapping");
        }

        var entries = sources.OfType<Mapping>().SelectMany(source => source.Entries);
        return [.. entries.Where(entry => taken.Add(Names.Fold(entry.Key.Text)))];
    }

    private static void CheckLimits(Place place, int depth, long size)
    {
        if (depth > Limits.Nesting)
        {
            throw place.Refuse($"values are nested more than {Limits.Nesting} deep; check the brackets and the indentation");
        }

        if (size > Limits.Nodes)
        {
            throw place.Refuse(
                $"there are more than {Limits.Nodes} keys and values, counting what aliases repeat; split the experiment");
        }
    }

    private Place PlaceOf(Mark mark) => new(origin, (int)mark.Line, (int)mark.Column);
}
