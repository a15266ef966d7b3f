namespace UPure.Reporting;

/// <summary>Names settings by some of their keys. Where a plugin is itself a key, its options stand beside its name.</summary>
internal sealed class Naming
{
    private readonly List<(string Heading, string[] Keys)> columns;

    /// <param name="keys">The dotted keys that name a setting.</param>
    /// <param name="merged">False gives each key a column, as programs want it.</param>
    public Naming(IEnumerable<string> keys, bool merged = true)
    {
        Keys = [.. keys];
        columns =
        [
            .. Keys.GroupBy(key => merged && Keys.Contains(key.Split('.')[0]) ? key.Split('.')[0] : key)
                .Select(column => (column.Key, column.OrderBy(key => key == column.Key ? 0 : NamesPlugin(key) ? 1 : 2).ToArray())),
        ];
    }

    public IReadOnlyList<string> Keys { get; }

    public IEnumerable<string> Headings => columns.Select(column => column.Heading);

    /// <summary>The keys that tell these settings apart, or the main plugins if there is only one.</summary>
    public static Naming Of(IReadOnlyList<Setting> settings, bool merged = true)
    {
        List<string> keys = [.. JobNames.VaryingKeys([.. settings.Select(setting => setting.Jobs[0].Params)]).Where(key => key != "seed")];
        keys = keys.Count > 0 ? keys : ["attack", "defense"];
        if (keys.Contains("defense") && !keys.Contains("defense.strategy") && settings.Any(setting => setting["defense.strategy"] is not null))
        {
            keys.Insert(keys.IndexOf("defense") + 1, "defense.strategy");
        }

        return new(keys, merged);
    }

    public Naming Where(Func<string, bool> keep) => new(Keys.Where(keep));

    public IEnumerable<Cell> Cells(Setting setting) => columns.Select(column => column.Keys is [var key]
        ? new Cell(setting[key] ?? "", setting.Jobs[0].Params.GetValueOrDefault(key).ValueKind == System.Text.Json.JsonValueKind.Number ? setting.Number(key) : null)
        : new Cell(Words(setting, column.Keys)));

    /// <summary>Such as <c>rate=0.05, upure turn-to-zero tau=8</c>.</summary>
    public string Label(Setting setting) => string.Join(", ", columns
        .Select(column => Words(setting, column.Keys) is var words && words == "none" ? $"no {column.Heading}" : words)
        .Where(words => words.Length > 0));

    private static bool NamesPlugin(string key) => key is "dataset" or "attack" or "defense" or "defense.strategy" or "algorithm" or "model";

    private static string Words(Setting setting, string[] keys) => string.Join(' ', keys.Where(setting.Params.ContainsKey)
        .Select(key => NamesPlugin(key) ? setting[key] : $"{key[(key.LastIndexOf('.') + 1)..]}={setting[key]}"));
}
