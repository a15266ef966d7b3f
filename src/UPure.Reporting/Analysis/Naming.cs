using System.Text.Json;

namespace UPure.Reporting;

/// <summary>Names settings by some of their keys. Where a plugin is itself a key, its options stand beside its name.</summary>
internal sealed class Naming
{
    private readonly List<IGrouping<string, string>> columns;
    private readonly bool merged;

    private Naming(IEnumerable<string> keys, bool merged, IReadOnlyDictionary<string, string> usual)
    {
        (Keys, Usual, this.merged) = ([.. keys.Distinct()], usual, merged);
        columns = [.. Keys.GroupBy(key => merged && Keys.Contains(JobNames.SectionOf(key)) ? JobNames.SectionOf(key) : key)];
    }

    public IReadOnlyList<string> Keys { get; }

    /// <summary>The option values that go without saying beside a plugin's name.</summary>
    public IReadOnlyDictionary<string, string> Usual { get; }

    public IEnumerable<string> Headings => columns.Select(column => column.Key);

    /// <summary>By the keys that tell these settings apart, or by the main plugins if there is only one.</summary>
    /// <param name="settings">What is to be named.</param>
    /// <param name="merged">False gives each key a column, as programs want it.</param>
    public static Naming Of(IReadOnlyList<Setting> settings, bool merged)
    {
        var keys = KeysOf(settings);
        var inFull = new Naming(keys, merged, new Dictionary<string, string>());
        var usual = from section in keys.Where(key => merged && !NamesPlugin(key)).GroupBy(JobNames.SectionOf)
                    where keys.Contains(section.Key) && section.Count() > 1
                    let choices = settings.DistinctBy(inFull.Where(key => Setting.IsUnder(key, section.Key)).Label).ToList()
                    from key in section
                    let tally = choices.Select(setting => setting[key]).OfType<string>().CountBy(value => value)
                        .OrderByDescending(value => value.Value).ToList()
                    where tally.Count == 2 && tally[0].Value > tally[1].Value
                    select (key, tally[0].Key);
        return new(keys, merged, usual.ToDictionary());
    }

    public Naming With(IEnumerable<string> keys, bool merged = true) => new(keys, merged, Usual);

    public Naming Where(Func<string, bool> keep) => With(Keys.Where(keep));

    /// <summary>By only those keys that tell these settings apart.</summary>
    public Naming Within(IReadOnlyList<Setting> settings) => With(KeysOf(settings));

    public IEnumerable<Cell> Cells(Setting setting) => columns.Select(column =>
        column.ToList() is [var key] && !(merged && NamesPlugin(key) && key == column.Key && !key.Contains('.'))
            ? Value(setting, key)
            : Words(setting, column));

    /// <summary>Such as <c>rate=0.05, upure turn-to-zero tau=8</c>.</summary>
    public string Label(Setting setting) => string.Join(", ", columns
        .Select(column => Words(setting, column) switch { "none" => $"no {column.Key}", var words => words })
        .Where(words => words.Length > 0));

    /// <summary>One step of a chain, such as <c>clp u=3</c>.</summary>
    public string OfStep(Setting setting, string step) =>
        Words(setting, step, Keys.Where(key => Setting.IsUnder(key, step)).Union([step, $"{step}.strategy"]));

    private static List<string> KeysOf(IReadOnlyList<Setting> settings)
    {
        List<string> keys =
            [.. JobNames.VaryingKeys([.. settings.Select(setting => setting.Jobs[0].Params)]).Where(key => key != "seed")];
        keys = keys.Count > 0 ? keys : ["attack", "defense", .. settings.SelectMany(setting => setting.Steps).Distinct()];

        // 'upure' alone would say too little.
        foreach (string plugin in keys.FindAll(key => key == "defense" || Chains.IsStep(key)))
        {
            string strategy = $"{plugin}.strategy";
            if (!keys.Contains(strategy) && settings.Any(setting => setting[strategy] is not null))
            {
                keys.Insert(keys.IndexOf(plugin) + 1, strategy);
            }
        }

        return keys;
    }

    private Cell Value(Setting setting, string key) => new(
        (merged ? setting.Shown(key) : setting[key]) ?? "",
        setting.Jobs[0].Params.GetValueOrDefault(key).ValueKind == JsonValueKind.Number ? setting.Number(key) : null);

    public static bool NamesPlugin(string key) =>
        key is "dataset" or "attack" or "defense" or "defense.strategy" or "algorithm" or "model"
        || Chains.IsStep(key.EndsWith(".strategy", StringComparison.Ordinal) ? key[..key.LastIndexOf('.')] : key);

    private string Words(Setting setting, IGrouping<string, string> column)
    {
        if (!merged || column.Key != "defense" || setting.Steps.Count == 0)
        {
            return Words(setting, column.Key, column);
        }

        if (DisplayNames.Of(setting, column.Key) is var (name, _, said)
            && setting.Steps.All(step => column.Contains(step) || !column.Any(Chains.IsStep)))
        {
            return string.Join(' ', Options(setting, column.Key, column.Except([column.Key, .. said])).Prepend(name));
        }

        // A pivot across one step leaves the others to name its rows.
        var steps = setting.Steps.Where(step => column.Contains(step) || !column.Any(Chains.IsStep));
        return Chains.Join([.. steps.Select(step => OfStep(setting, step))], " + ");
    }

    private string Words(Setting setting, string plugin, IEnumerable<string> keys) =>
        merged && keys.Contains(plugin) && DisplayNames.Of(setting, plugin) is var (name, _, said)
            ? string.Join(' ', Options(setting, plugin, keys.Except(said)).Prepend(name))
            : string.Join(' ', Options(setting, plugin, keys));

    private IEnumerable<string> Options(Setting setting, string plugin, IEnumerable<string> keys) =>
        from key in keys
        where setting[key] is { } value && (key == plugin || value != Usual.GetValueOrDefault(key))
        orderby key != plugin, !NamesPlugin(key)
        select NamesPlugin(key) ? setting[key]! : $"{key[(key.LastIndexOf('.') + 1)..]}={setting.Shown(key)}";
}
