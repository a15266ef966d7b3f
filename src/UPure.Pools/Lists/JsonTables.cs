using System.Text.Json;
using System.Text.Json.Nodes;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Finds the tables in a JSON document. A table is an array or object whose items name images, with the ones beside it that
/// have its length or its keys, as pandas writes columns, or that refer to its items' ids, as COCO's annotations do.
/// </summary>
internal sealed class JsonTables
{
    private const int MaxKeys = 100, MostInARow = 4;
    private readonly Dictionary<JsonNode, HashSet<int>> removed = [];
    private readonly List<(JsonObject Map, int Place, string Key)> renamed = [];

    /// <summary>The items of other lists that refer to an item.</summary>
    public delegate IEnumerable<(JsonNode List, int At)> Referring(JsonNode? item);

    public List<int> LooseLengths { get; } = [];

    /// <summary>The items in which a text was rewritten.</summary>
    public HashSet<JsonNode> Changed { get; } = [];

    public List<ListTable> In(JsonNode root, Func<string, Match> find) => Search([root], find);

    /// <summary>Under a row of titles, unless the items are bare values or arrays.</summary>
    public IEnumerable<Row> RowsOf(List<JsonNode> columns, Referring? referring = null)
    {
        // A map on its own leads from files to labels. Beside one with the same keys, it is a column with an index.
        bool isColumn = columns.Count > 1 || (columns[0] is JsonObject { Parent: JsonObject table } map
            && table.Take(MaxKeys).Any(other => other.Value is JsonObject twin && twin != map && IsParallel(map, twin)));
        IEnumerable<(string Title, JsonNode? Node)> Leaves(int at) => columns.SelectMany(column => LeavesOf(
            ItemOf(column, at), isColumn ? KeyOf(column) : column is JsonObject ? "label" : "", depth: 0));

        var (first, count) = (columns[0], CountOf(columns[0]));
        string[] titles = [.. Enumerable.Range(0, count).SelectMany(Leaves).Select(leaf => leaf.Title).Distinct().Take(MaxKeys)];
        string[] key = first is JsonObject ? [isColumn ? "" : "file"] : [];
        if (titles.Any(title => title.Any(char.IsLetter)))
        {
            yield return new(0, [.. key, .. titles]);
        }

        for (int at = 0; at < count; at++)
        {
            var leaves = Leaves(at).DistinctBy(leaf => leaf.Title).ToDictionary();
            JsonNode?[] nodes = [.. key.Select(_ => (JsonNode?)(first as JsonObject)!.GetAt(at).Key),
                .. titles.Select(title => leaves.GetValueOrDefault(title))];
            string[] cells = [.. nodes.Select(node => ListText.Clean(NonFinite.Bare($"{node}")))];
            yield return new JsonRow(at, cells, nodes, columns, this, referring);
        }
    }

    /// <summary>Rows are removed together, since each removal would move all later ones.</summary>
    public void Apply()
    {
        foreach (var map in renamed.Select(name => name.Map).Concat(removed.Keys.OfType<JsonObject>()).Distinct())
        {
            var keys = renamed.Where(name => name.Map == map).ToDictionary(name => name.Place, name => name.Key);
            var pairs = map.Index().Where(pair => removed.GetValueOrDefault(map)?.Contains(pair.Index) != true).ToList();
            map.Clear();
            pairs.ForEach(pair => map[keys.GetValueOrDefault(pair.Index, pair.Item.Key)] = pair.Item.Value);
        }

        foreach (var array in removed.Keys.OfType<JsonArray>())
        {
            var kept = array.Where((_, at) => !removed[array].Contains(at)).ToList();
            array.Clear();
            kept.ForEach(array.Add);
        }
    }

    private static int CountOf(JsonNode? node) => (node as JsonArray)?.Count ?? (node as JsonObject)?.Count ?? 0;

    private static JsonNode? ItemOf(JsonNode node, int at) => node is JsonObject map ? map.GetAt(at).Value : node[at];

    private static IEnumerable<JsonNode> Items(JsonNode node) =>
        Enumerable.Range(0, CountOf(node)).Select(at => ItemOf(node, at)).OfType<JsonNode>();

    private static string KeyOf(JsonNode node) =>
        node.Parent is JsonObject ? node.GetPropertyName() : $"{node.GetElementIndex()}";

    /// <summary>An item's own values, and from deeper within it only the names of images.</summary>
    private static IEnumerable<(string, JsonNode?)> LeavesOf(JsonNode? node, string title, int depth) => node switch
    {
        JsonObject map => map.SelectMany(pair => LeavesOf(pair.Value, depth == 0 ? pair.Key : $"{title}.{pair.Key}", depth + 1)),
        JsonArray array => array.Take(MaxKeys).SelectMany((item, at) => LeavesOf(item, $"{title}.{at}", depth + 1)),
        _ => depth < 2 || (node?.GetValueKind() == JsonValueKind.String && ImageFolder.IsImageName($"{node}"))
            ? [(title, node)] : [],
    };

    private List<ListTable> Search(List<JsonNode> siblings, Func<string, Match> find)
    {
        var own = siblings.ToDictionary(node => node, node => TableOf(node, find));
        var (tables, taken) = (new List<ListTable>(), new HashSet<JsonNode>());
        var best = siblings.Where(node => own[node] is not null).OrderByDescending(node => own[node]!.Score);
        foreach (var node in best.Where(taken.Add))
        {
            bool NamesToo(JsonNode other) => node is JsonArray && own[other] is { IsByNumber: false };
            var notes = siblings.FindAll(other => Has(node, "id") && Has(other, "image_id") && !NamesToo(other)
                && taken.Add(other));
            var alike = siblings.FindAll(other => !taken.Contains(other) && IsParallel(node, other));
            var columns = alike.TrueForAll(NamesToo) ? [] : alike;
            taken.UnionWith(columns);

            // Two lists of names may be pairs or classes, a row of many names may be a class, and a longer list of records
            // may refer to the images in some way of its own.
            bool unsure = (siblings.Count == 2 && alike.Count > columns.Count)
                || own[node]!.Rows[0].Cells.Count(ImageFolder.IsImageName) > MostInARow
                || siblings.Exists(other => !taken.Contains(other) && own[other] is null && !IsLegend(other)
                    && other is JsonArray { Count: > MostInARow } && other[0] is JsonObject);
            var byId = notes.SelectMany(list => Enumerable.Range(0, CountOf(list)).Select(at => (List: list, At: at)))
                .ToLookup(note => TextOf(note.List[note.At], "image_id"));
            var rows = RowsOf([node, .. columns], item => byId[TextOf(item, "id")]);
            tables.Add((ListTable.Best([rows], find) ?? own[node]!) with { IsUnsure = unsure });
        }

        foreach (var node in siblings.Where(node => !taken.Contains(node)))
        {
            LooseLengths.Add(CountOf(node));
            tables.AddRange(Search([.. Items(node).Where(item => CountOf(item) > 0)], find));
        }

        return tables;
    }

    /// <summary>Null if its items name no images, or are themselves the tables: columns, splits or classes.</summary>
    private ListTable? TableOf(JsonNode node, Func<string, Match> find)
    {
        var table = ListTable.Best([RowsOf([node])], find);
        bool isByName = table is not null && table.Rows.Exists(row => ImageFolder.IsImageName(row[table.FileColumn]));
        int Named(JsonNode part) =>
            ListTable.Best([RowsOf([part])], find) is { } inner && !(inner.IsByNumber && isByName) ? inner.Named : 0;
        bool IsTable(JsonNode item) => Named(item) > table.Named
            || (node is JsonObject
                && (item is JsonArray ? 2 * Named(item) > CountOf(item) : Items(item).Any(part => Named(part) > 0)));
        return table is null || (table.IsByNumber && IsLegend(node)) || Items(node).Take(MaxKeys).Any(IsTable) ? null : table;
    }

    private static bool IsParallel(JsonNode node, JsonNode other) => CountOf(node) == CountOf(other)
        && Names.RoleOf(KeyOf(node)) == Names.RoleOf(KeyOf(other))
        && (node is JsonObject map
            ? other is JsonObject twin && map.Select(pair => pair.Key).SequenceEqual(twin.Select(pair => pair.Key))
            : other is JsonArray && !IsLegend(other));

    private static bool IsLegend(JsonNode list) => list.Parent is JsonObject
        && KeyOf(list) is "categories" or "classes" or "class_names" or "columns" or "licenses" or "attributes";

    private static bool Has(JsonNode list, string key) =>
        list is JsonArray { Count: > 0 } && list[0] is JsonObject item && item.ContainsKey(key);

    private static string TextOf(JsonNode? item, string key) => $"{(item as JsonObject)?[key]}";

    private sealed class JsonRow(
        int at, string[] cells, JsonNode?[] nodes, List<JsonNode> columns, JsonTables owner, Referring? referring)
        : Row(at + 1, cells)
    {
        public override void Remove()
        {
            foreach (var (list, place) in columns.Select(column => (column, Line - 1))
                .Concat(referring?.Invoke(ItemOf(columns[0], Line - 1)) ?? []))
            {
                (owner.removed.TryGetValue(list, out var places) ? places : owner.removed[list] = []).Add(place);
            }
        }

        public override void Rewrite(int column, Func<string, string> change)
        {
            var node = nodes[column]!;
            if (column == 0 && columns[0] is JsonObject)
            {
                owner.renamed.AddRange(columns.Select(map => (map.AsObject(), Line - 1, change($"{node}"))));
            }
            else if (node.GetValueKind() == JsonValueKind.String)
            {
                owner.Changed.Add(ItemOf(columns[0], Line - 1)!);
                var parent = node.Parent!;
                _ = parent is JsonObject ? parent[node.GetPropertyName()] = change($"{node}")
                    : parent[columns.Contains(parent) ? Line - 1 : node.GetElementIndex()] = change($"{node}");
            }
        }
    }
}
