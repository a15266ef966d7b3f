using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>An entry of <c>exclude</c>, or a rule's <c>when</c>.</summary>
internal sealed record Pattern(string What, Place Place, Sweep Condition);

internal sealed record Rule(Pattern When, Sweep Set);

/// <summary>The combinations that an experiment starts from.</summary>
/// <param name="Crossed">Those of the matrix, which <c>exclude</c> thins out.</param>
/// <param name="Included">Those of <c>include</c>.</param>
internal sealed record Combinations(Sweep Crossed, Sweep Included);

/// <summary>The part of an experiment file that declares jobs. Reading it needs no plugins.</summary>
internal sealed class Experiment
{
    private readonly Problems problems;
    private readonly SweepReader reader;

    public Experiment(Mapping root, IReadOnlyList<Argument> arguments, Problems problems)
    {
        this.problems = problems;
        reader = new(Slot.OfJob, problems);
        Place = root.Find("matrix")?.Key.Place ?? root.Place;
        var shared = reader.ReadJob(root.Find("base")?.Value, Ranks.Base);
        var matrix = new Matrix(root.Find("matrix")?.Value, Items(root, "zip"), reader, problems);
        var included = Sweep.Any(Items(root, "include").Select(job => reader.ReadJob(job, Ranks.Matrix)));

        // Where include adds jobs to no matrix, the base is only what they share.
        bool baseIsAJob = included.Count == 0
            || root.Find("matrix")?.Value is Mapping { Entries.Count: > 0 }
            || shared.Settings.Any(setting => setting.Slot == Slot.Dataset);
        Combinations Combine(IReadOnlyList<Argument> given) => new(
            baseIsAJob ? Sweep.All([shared, matrix.Combine(given)]) : Sweep.Any([]),
            Sweep.All([shared, included, reader.Read(given)]));

        AsWritten = Combine([]);
        AsAsked = arguments.Count == 0 ? AsWritten : Combine(arguments);
        Warnings = [.. matrix.DroppedOptions(arguments)];
        Exclusions = [.. Patterns(root, "exclude").Select(node => ReadPattern("this exclude", node)).OfType<Pattern>()];
        Rules = [.. Patterns(root, "rules").Select(ReadRule).OfType<Rule>()];
        Controls = ReadControls(root.Find("controls")?.Value);
    }

    public static IReadOnlyList<string> Keys { get; } =
        ["name", "plugins", "base", "matrix", "zip", "exclude", "include", "rules", "controls", "slurm", Display.Key];

    /// <summary>Where a fault of the whole grid is shown.</summary>
    public Place Place { get; }

    /// <summary>Without the command line.</summary>
    public Combinations AsWritten { get; }

    public Combinations AsAsked { get; }

    public IReadOnlyList<Problem> Warnings { get; }

    public IReadOnlyList<Pattern> Exclusions { get; }

    public IReadOnlyList<Rule> Rules { get; }

    /// <summary>Where the control jobs are asked for; null if they are not.</summary>
    public Place? Controls { get; }

    /// <summary>
    /// Whether this is a rule for other plugins than those that the base alone names. It is there for the day that
    /// <c>algorithm=mixmatch</c> is typed, and so is no mistake although it matches no job.
    /// </summary>
    public bool WaitsForArguments(Pattern pattern)
    {
        var written = AsWritten.Crossed.Settings.Union(AsWritten.Included.Settings).ToLookup(setting => setting.Key.Folded);
        bool NamesPluginOfBase(Setting wanted) => wanted.Slot.Kind is not null
            && wanted.Key.Folded == wanted.Slot.Name
            && written[wanted.Key.Folded].ToList() is [{ Rank: Ranks.Base }];

        return Rules.Any(rule => rule.When == pattern) && pattern.Condition.Settings.All(NamesPluginOfBase);
    }

    /// <summary>The items of a top-level list; one item may stand without the dash.</summary>
    public static IReadOnlyList<Node> Items(Mapping root, string key) => root.Find(key)?.Value switch
    {
        null or Scalar { IsNull: true } or Mapping { Entries: [] } => [],
        Sequence list => [.. list.Items.Where(item => item is not Scalar { IsEmpty: true })],
        var single => [single],
    };

    private static IReadOnlyList<Node> Patterns(Mapping root, string key) =>
        Items(root, key) is { Count: <= Limits.Patterns } items
        ? items
        : throw root.Find(key)!.Key.Place.Refuse(
            $"{key} has more than {Limits.Patterns} entries; join them with lists, or split the experiment");

    private Place? ReadControls(Node? node)
    {
        if (node is null or Scalar { IsNull: true } || Header.OnlyAnchors(node))
        {
            return null;
        }

        var (wanted, fault) = node is Scalar value
            ? OptionValues.Read(value, new() { Name = "controls", Type = OptionType.Boolean }, folder: "")
            : Reading.Refuse("controls takes true or false; write other jobs under include");
        if (fault is not null)
        {
            problems.Add(node.Place, fault);
        }

        return wanted is true ? node.Place : null;
    }

    private Pattern? ReadPattern(string what, Node node)
    {
        int before = problems.All.Count;
        var condition = reader.ReadJob(node, Ranks.Base);
        if (problems.All.Count == before && condition.Width == 0)
        {
            problems.Add(node.Place, $"{what} has no condition; give it a key and a value, or remove it");
        }

        return problems.All.Count == before ? new(what, node.Place, condition) : null;
    }

    private Rule? ReadRule(Node node, int index)
    {
        if (node is not Mapping { Entries.Count: 2 } rule || rule.Find("when") is not { } when || rule.Find("set") is not { } set)
        {
            problems.Add(
                node.Place, "a rule has the two keys 'when' and 'set'; write { when: { key: value }, set: { key: value } }");
            return null;
        }

        var values = reader.ReadJob(set.Value, Ranks.FirstRule + index);
        return ReadPattern("this rule", when.Value) is { } pattern ? new(pattern, values) : null;
    }
}
