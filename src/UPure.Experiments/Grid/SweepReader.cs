namespace UPure.Experiments;

/// <summary>Turns nested mappings, dotted keys and lists into sweeps.</summary>
internal sealed class SweepReader(IReadOnlyList<Slot> slots, Problems problems)
{
    private static readonly Sweep Nothing = Sweep.All([]);
    private int settings;

    /// <summary>The keys of a job, as under <c>base</c> or in one entry of <c>include</c>.</summary>
    public Sweep ReadJob(Node? node, int rank)
    {
        if (node is Mapping mapping)
        {
            return Sweep.All([.. mapping.Entries.Select(entry => Read(Key.Of(null, entry.Key), entry.Value, rank))]);
        }

        if (node is not (null or Scalar { IsNull: true }))
        {
            problems.Add(node.Place, "keys with values are expected here; write key: value, with a space after the colon");
        }

        return Nothing;
    }

    public Sweep Read(IEnumerable<Argument> arguments) =>
        Sweep.All(arguments.Select(argument => Read(argument.Key, argument.Value, argument.Rank)));

    public Sweep Read(Key key, Node node, int rank)
    {
        string first = key.Written.Split('.')[0];
        if (slots.FirstOrDefault(slot => Names.Fold(slot.Name) == Names.Fold(first)) is { } slot)
        {
            return Read(slot, key, node, rank, null);
        }

        problems.AddRange([UnknownKeys.Loose(key, Remedy(key.Written, first))]);
        return Nothing;
    }

    private Sweep Read(Slot slot, Key key, Node node, int rank, Setting? owner)
    {
        switch (node)
        {
            case Scalar { IsEmpty: true } when key.Written.Contains(':'):
                problems.Add(
                    key.Place, $"{Names.Quote(Key.LastOf(key.Written))} is read as one word; put a space after the colon");
                return Nothing;
            case Scalar { IsNull: true } when slot.Options.Count > 0 && key.Folded == slot.Name:
                return Nothing;
            case Scalar value:
                return NewSetting(slot, key, value, rank, owner);
            case Sequence steps when key.Folded == Chain.StepsKey && (owner is null || Names.Fold(owner.Value.Text) == Chain.Name):
                return ReadSteps(slot, key, steps, rank, owner);
            case Sequence { Items: [] }:
                problems.Add(
                    node.Place, $"the list for {key.Written} is empty, which leaves no job; give it a value, or remove the key");
                return Nothing;
            case Sequence list:
                return Sweep.Any(list.Items.Select(item => Read(slot, key, item, rank, owner)));
            default:
                return ReadMapping(slot, key, (Mapping)node, rank, owner);
        }
    }

    /// <summary>A chain's list is one value. Each of its items may be swept like any defense.</summary>
    private Sweep ReadSteps(Slot slot, Key key, Sequence list, int rank, Setting? owner)
    {
        if (list.Items.Count > Chain.MostSteps)
        {
            throw list.Place.Refuse($"this chain has more than {Chain.MostSteps} steps; remove some");
        }

        var length = new Scalar(list.Place, $"{list.Items.Count} steps", plain: false) { Steps = list.Items.Count };
        var chain = NewSetting(slot, key, length, rank, owner);
        var steps = list.Items.Select((item, index) => Read(slot, new(Chain.KeyOf(index + 1), item.Place), item, rank, chain));
        return Sweep.All([chain, .. steps]);
    }

    private Sweep ReadMapping(Slot slot, Key key, Mapping mapping, int rank, Setting? owner)
    {
        var use = mapping.Find("use");
        IEnumerable<Sweep> Options(Setting? plugin) =>
            mapping.Entries.Where(entry => entry != use)
                .Select(entry => Read(slot, Key.Of(key, entry.Key), entry.Value, rank, plugin));

        if (use is null)
        {
            return Sweep.All(Options(owner));
        }

        var names = use.Value is Sequence list ? list.Items : [use.Value];
        if (names.Count == 0 || !names.All(name => name is Scalar { IsEmpty: false }))
        {
            problems.Add(use.Value.Place, "'use' takes a plugin's name; write one, with its options beside 'use'");
            return Nothing;
        }

        return Sweep.Any(
            names.Select(name => NewSetting(slot, key, (Scalar)name, rank, owner))
                .Select(plugin => Sweep.All([plugin, .. Options(plugin)])));
    }

    private Setting NewSetting(Slot slot, Key key, Scalar value, int rank, Setting? owner) => ++settings <= Limits.Nodes
        ? new(slot, key, value, rank, owner)
        : throw value.Place.Refuse($"the file sets more than {Limits.Nodes} values; split the experiment");

    private string Remedy(string written, string first) =>
        written.Contains(':') ? "put a space after the colon"
        : Names.Find(first, Experiment.Keys) is { } top ? $"{top} belongs at the top of the file, without indentation"
        : Names.Suggest(first, slots.Select(slot => slot.Name));
}
