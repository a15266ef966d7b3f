namespace UPure.Experiments;

/// <summary>One key of a job.</summary>
/// <param name="Key">The dotted key in its proper spelling.</param>
/// <param name="Value">The value that <see cref="Job.Params"/> shows; null if unset.</param>
/// <param name="Source">What set it; null for a default.</param>
/// <param name="Read">Brings any other spelling of a value for this key into the form of <paramref name="Value"/>.</param>
internal sealed record Parameter(string Key, object? Value, Setting? Source, Func<Scalar, Reading> Read)
{
    /// <summary>Whether its plugin says that it has no effect. Patterns can still name it.</summary>
    public bool Ignored { get; init; }
}

/// <summary>What the settings of one slot mean. All jobs with those settings share it.</summary>
internal sealed class Section(Slot slot, Place fallback)
{
    private readonly Dictionary<Setting, bool> held = [];
    private object? bound;

    public Slot Slot => slot;

    /// <summary>Where relative paths start.</summary>
    public string Folder => fallback.Origin.Folder;

    /// <summary>By folded key, in reading order.</summary>
    public OrderedDictionary<string, Parameter> Parameters { get; } = [];

    public PluginChoice? Plugin { get; set; }

    /// <summary>The options of a group, or those that the host adds to the plugin's own.</summary>
    public Dictionary<string, object> HostOptions { get; } = [];

    /// <summary>The defenses that it names, each with its key.</summary>
    public List<(string Key, DefenseStep Step)> Steps { get; } = [];

    /// <summary>By a step's key: the option for which it needs held-out images, and how many.</summary>
    public Dictionary<string, (string Option, int Count)> HeldOut { get; } = [];

    /// <summary>Those of its plugin, if that is an attack.</summary>
    public PluginNeeds Needs { get; set; }

    /// <summary>The plugin, if it is a data set that could be made.</summary>
    public Sdk.IDataset? Dataset { get; set; }

    /// <summary>Settings whose key is one of <see cref="Parameters"/>, whether or not they won it.</summary>
    public List<Setting> Known { get; } = [];

    /// <summary>Dotted keys that mean nothing here. Each must mean something in another job.</summary>
    public List<Setting> Strays { get; } = [];

    /// <summary>The files and folders that its options name, as absolute paths.</summary>
    public List<(string Key, string Path)> Files { get; } = [];

    /// <summary>These count only if a job with this section survives <c>exclude</c> and the rules.</summary>
    public List<Problem> Problems { get; } = [];

    /// <summary>Whether a plugin's name is unknown, so that nothing can be said of its options.</summary>
    public bool LacksPlugin { get; set; }

    /// <summary>The keys that have a value and an effect, in reading order.</summary>
    public KeyValuePair<string, object>[] Values => field ??=
    [
        .. Parameters.Values.Where(each => each is { Value: not null, Ignored: false })
            .Select(each => KeyValuePair.Create(each.Key, each.Value!)),
    ];

    /// <summary>Equal for two sections exactly if they mean the same.</summary>
    public string Meaning => field ??= string.Concat(
        Values.OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => $"{pair.Key}={Numbers.Format(pair.Value)}\0"));

    public T Bind<T>(Func<IReadOnlyDictionary<string, object>, T> bind)
        where T : class => (T)(bound ??= bind(HostOptions));

    /// <summary>Where the key is set or, for a default, where its plugin is named.</summary>
    public Place PlaceOf(string key) =>
        key.Length == 0
            ? fallback
            : Parameters.GetValueOrDefault(Names.Fold(key))?.Source?.Value.Place ?? PlaceOf(Key.ParentOf(key));

    public Problem ProblemAt(string key, string message) => new(PlaceOf(key), message);

    /// <summary>Whether the key has the value that a pattern asks for, in whatever spelling.</summary>
    public bool Holds(Setting wanted) => held.TryGetValue(wanted, out bool holds) ? holds : held[wanted] = Compare(wanted);

    private bool Compare(Setting wanted)
    {
        if (Parameters.TryGetValue(wanted.Key.Folded, out var parameter))
        {
            return parameter.Read(wanted.Value) is { Fault: null } reading && Equals(reading.Value, parameter.Value);
        }

        // An axis such as attack.rate still runs through the jobs that have no attack, and exclude may name those cells.
        static object Loosely(Scalar value) => Numbers.Parse(value.Text) ?? (object)Names.Fold(value.Text);
        return Strays.Where(stray => stray.Key.Folded == wanted.Key.Folded && stray.Rank != Ranks.Base)
            .MaxBy(stray => stray.Rank) is { } written
            && Loosely(written.Value).Equals(Loosely(wanted.Value));
    }
}
