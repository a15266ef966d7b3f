namespace UPure.Experiments;

/// <summary>The part of an experiment file that is no part of any job: <c>name</c>, <c>plugins</c> and <c>slurm</c>.</summary>
internal sealed class Header
{
    private readonly Problems problems;

    public Header(Mapping root, List<Argument> arguments, string defaultName, Problems problems)
    {
        this.problems = problems;
        var unknown = root.Entries.Where(entry => Names.Find(entry.Key.Text, Experiment.Keys) is null && !HoldsAnchors(entry));
        foreach (var (key, _) in unknown)
        {
            string first = key.Text.Split('.')[0];
            string remedy = Names.Find(first, Slot.OfJob.Select(slot => slot.Name)) is null
                ? Names.Suggest(key.Text, Experiment.Keys)
                : "indent it under base or matrix";
            problems.Add(key.Place, $"an experiment file has no top-level key {Names.Quote(key.Text)}; {remedy}");
        }

        Name = ReadName(arguments.FindLast(argument => argument.Key.Folded == "name")?.Value ?? root.Find("name")?.Value)
            ?? defaultName;
        PluginPaths = [.. Experiment.Items(root, "plugins").Select(ReadPath).OfType<string>()];

        var reader = new SweepReader([Slot.Slurm], problems);
        var written = root.Find("slurm") is { } slurm
            ? reader.Read(Key.Of(null, slurm.Key), slurm.Value, Ranks.Base)
            : Sweep.All([]);
        Slurm = Sweep.All([written, reader.Read(arguments.Where(argument => argument.Key.Folded != "name"))]);
    }

    public string Name { get; }

    public IReadOnlyList<string> PluginPaths { get; }

    public Sweep Slurm { get; }

    public static bool Takes(Argument argument) =>
        argument.Key.Folded == "name" || argument.Key.Folded.Split('.')[0] == Slot.Slurm.Name;

    public static bool OnlyAnchors(Node node) => node.HasAnchor || node switch
    {
        Mapping { Entries.Count: > 0 } mapping => mapping.Entries.All(inner => inner.Value.HasAnchor),
        Sequence { Items.Count: > 0 } list => list.Items.All(item => item.HasAnchor),
        _ => false,
    };

    /// <summary>Whether the key is only a place to define anchors, and not a misspelt one of ours.</summary>
    private static bool HoldsAnchors(Entry entry) => entry switch
    {
        { Key.Text: ['x', '-', ..] or "$schema" } => true,

        // Files may hold anchors under 'control' or 'controls', which are newer keys than the others.
        _ => Names.Nearest(entry.Key.Text, [.. Experiment.Keys, .. Slot.OfJob.Select(slot => slot.Name)]) is null or "controls" or Display.Key
            && OnlyAnchors(entry.Value),
    };

    private string? ReadName(Node? node)
    {
        if (node is null or Scalar { IsNull: true })
        {
            return null;
        }

        if (node is Scalar name
            && Names.Compose(name.Text.Trim()) is { Length: > 0 and <= Limits.NameLength } text
            && !text.Any(char.IsControl))
        {
            return text;
        }

        problems.Add(
            node.Place, $"this cannot be the experiment's name; write one line of at most {Limits.NameLength} characters");
        return null;
    }

    private string? ReadPath(Node node)
    {
        string folder = node.Place.Origin.Folder;
        var (path, fault) = node is Scalar scalar
            ? Paths.Read(scalar, folder)
            : Reading.Refuse("plugins takes paths; list each plugin's DLL or folder");
        if (fault is not null)
        {
            problems.Add(node.Place, fault);
        }

        return path is string relative ? Paths.Absolute(relative, folder) : null;
    }
}
