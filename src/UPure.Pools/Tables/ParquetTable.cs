using System.Text.Json;
using System.Text.Json.Nodes;
using ParquetSharp;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// A Parquet file with encoded images in binary columns, as Hugging Face's <c>datasets</c> and img2dataset write them. A row may
/// have several images, or none.
/// </summary>
internal sealed class ParquetTable : Table
{
    private const int TrialRows = 256;
    private static readonly string[] LabelColumns = ["label", "labels", "fine_label", "class", "cls", "target", "class_id"];
    private readonly List<(int Row, int Leaf, int Value)> places = [];
    private readonly int[] imageLeaves;
    private readonly IReadOnlyList<Leaf> leaves;

    public ParquetTable(PoolFile file, string name, Handles handles, Inventory inventory)
        : base(file, name)
    {
        var parquet = ParquetFile.Of(file, handles);
        (leaves, StoredRows) = (parquet.Leaves, parquet.Rows);
        imageLeaves = [.. Enumerable.Range(0, leaves.Count).Where(leaf => HoldsImages(parquet, leaf))];
        if (Array.FindAll(imageLeaves, leaf => !Names.IsAnnotation(leaves[leaf].Path)) is [_, ..] pictures)
        {
            (imageLeaves, HasMasks) = (pictures, pictures.Length < imageLeaves.Length);
        }

        if (imageLeaves.Length == 0)
        {
            return;
        }

        Limits.CheckRows(file, parquet.Rows);
        var (labelLeaf, classes) = FindLabels(parquet);
        for (int row = 0; row < parquet.Rows; row++)
        {
            inventory.Options.Cancellation.ThrowIfCancellationRequested();
            string location = $"{file.Location}#{row}";
            inventory.Try($"{name}#{row}", location, () => Damage.Guard(location, () => List(parquet, row, labelLeaf)));
            parquet.CheckDecoded();
        }

        NameClasses(classes);
    }

    public IReadOnlyList<Leaf> Leaves => leaves;

    /// <summary>With those that have no image.</summary>
    public long StoredRows { get; }

    public bool HasMasks { get; }

    /// <summary>The images of a row stay or go together.</summary>
    public override IEnumerable<PoolEntry[]> Samples => HasOneImageARow
        ? []
        : Rows.GroupBy(entry => places[entry.Row].Row).Select(row => row.ToArray());

    private bool HasOneImageARow => imageLeaves is [var only] && !leaves[only].Repeats;

    public override object SampleOf(PoolEntry entry) => places[entry.Row].Row;

    public override string NameOf(int row) => Name + Suffix(row);

    public override string LocationOf(int row) => Source.Location + Suffix(row);

    public override byte[] Read(int row, Handles handles) => Damage.Guard(LocationOf(row), () =>
    {
        var (at, leaf, value) = places[row];
        return ParquetFile.Of(Source, handles).Read(at, leaf).Values is var values && value < values.Count
            ? values[value]
            : throw new InputException(
                $"{LocationOf(row)} holds no image, or only the path of one. Write the file with its images embedded, as " +
                "push_to_hub does, or give the folder of the images.");
    });

    public override void Write(Stream output, Revision revision, Handles handles)
    {
        var parquet = ParquetFile.Of(Source, handles);
        var images = Rows.ToLookup(entry => (long)places[entry.Row].Row);
        parquet.Copy(output, row =>
        {
            if (!images[row].All(revision.Keeps) || revision.HasFailed($"{Name}#{row}"))
            {
                return null;
            }

            try
            {
                var cells = Damage.Guard($"{Source.Location}#{row}", () => parquet.Read(row));
                foreach (var entry in images[row])
                {
                    var values = cells[places[entry.Row].Leaf].Values;
                    values[places[entry.Row].Value] = revision.Replacement(entry) ?? values[places[entry.Row].Value];
                }

                return cells;
            }
            catch (InputException fault)
            {
                revision.Fail($"{Name}#{row}", images[row], fault);
                return null;
            }
        });
    }

    private string Suffix(int entry) => places[entry] is var (row, leaf, value) && !HasOneImageARow
        ? $"#{row}/{leaves[leaf].Path.Split('.')[0]}{(leaves[leaf].Repeats ? $"/{value}" : "")}"
        : $"#{row}";

    private bool HoldsImages(ParquetFile parquet, int leaf)
    {
        if (leaves[leaf] is not { Type: PhysicalType.ByteArray, IsText: false })
        {
            return false;
        }

        try
        {
            // A column that Hugging Face calls images counts even if none can be read, but not if it has only their paths.
            bool stated = FeatureOf(Features(parquet), leaves[leaf].Path.Split('.')) == "Image";
            return Enumerable.Range(0, (int)Math.Min(parquet.Rows, int.MaxValue))
                .SelectMany(row => parquet.Read(row, leaf).Values)
                .Where(value => value.Length > 0).Take(TrialRows).Any(value => stated || ImageFile.HasSignature(value));
        }
        catch (InvalidDataException)
        {
            // Its rows are then named one by one.
            return true;
        }
    }

    /// <summary>The type that Hugging Face's notes give the innermost part of a column.</summary>
    private static string? FeatureOf(JsonNode? feature, string[] path) => feature switch
    {
        JsonArray { Count: > 0 } list => FeatureOf(list[0], path),
        JsonObject list when list["feature"] is { } item && list["_type"] is JsonValue => FeatureOf(item, path),
        JsonObject leaf when leaf["_type"] is JsonValue type => $"{type}",
        JsonObject parts when path.Length > 0 => FeatureOf(parts[path[0]] ?? parts, path[1..]),
        _ => null,
    };

    /// <summary>A row with no image, as of a download that failed, has no entry and stays. One with only a path fails.</summary>
    private bool List(ParquetFile parquet, int row, int labelLeaf)
    {
        var cells = leaves.Select((leaf, at) => leaf.Type == PhysicalType.ByteArray || at == labelLeaf
            ? parquet.Read(row, at).Values : []).ToList();
        byte[]? label = labelLeaf >= 0 && cells[labelLeaf] is [var only] ? only : null;
        int Count(int leaf) =>
            Math.Max(cells[leaf].Count, leaves[leaf].Path.EndsWith(".bytes", StringComparison.Ordinal) && leaf + 1 < cells.Count
            && leaves[leaf + 1].Path.EndsWith(".path", StringComparison.Ordinal) ? cells[leaf + 1].Count : 0);
        var images = imageLeaves.SelectMany(leaf => Enumerable.Range(0, Count(leaf)).Select(value => (leaf, value)));
        bool named = label is not null && leaves[labelLeaf].IsText;
        foreach (var (leaf, value) in images)
        {
            Rows.Add(new(this, places.Count)
            {
                Class = named ? string.Intern(System.Text.Encoding.UTF8.GetString(label!)) : null,

                // Hugging Face writes −1 for no label.
                Label = label is not null && !named && BitConverter.ToInt32(label) is >= 0 and var number ? number : null,
            });
            places.Add((row, leaf, value));
        }

        return true;
    }

    /// <summary>The column that Hugging Face's notes call a class label, or else one with a usual name.</summary>
    private (int Leaf, string[] Classes) FindLabels(ParquetFile parquet)
    {
        var features = Features(parquet);
        var candidates =
            from leaf in leaves.Index()
            where leaf.Item is { Repeats: false } and ({ IsText: true } or { Type: PhysicalType.Int32 or PhysicalType.Int64 })
            let names = (features?[leaf.Item.Path] as JsonObject)?["names"] as JsonArray
            let rank = Array.IndexOf(LabelColumns, leaf.Item.Path.ToLowerInvariant())
            where names is not null || rank >= 0
            orderby names is null, (uint)rank
            select (leaf.Index, names?.Select(name => $"{name}").ToArray() ?? []);
        return candidates.FirstOrDefault((-1, []));
    }

    private static JsonObject? Features(ParquetFile parquet)
    {
        try
        {
            return JsonNode.Parse(parquet.Notes.GetValueOrDefault("huggingface", "{}"))?["info"]?["features"] as JsonObject;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }
}
