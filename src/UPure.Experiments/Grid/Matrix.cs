namespace UPure.Experiments;

/// <summary>The axes of <c>matrix</c>, grouped by <c>zip</c>.</summary>
internal sealed class Matrix
{
    private readonly SweepReader reader;
    private readonly Problems problems;
    private readonly List<Axis> axes = [];

    /// <summary>For each zipped axis, the entry of <c>zip</c> that names it.</summary>
    private readonly Dictionary<string, Node> groups = [];

    public Matrix(Node? matrix, IReadOnlyList<Node> zip, SweepReader reader, Problems problems)
    {
        (this.reader, this.problems) = (reader, problems);
        if (matrix is Mapping mapping)
        {
            AddAxes(null, mapping);
        }
        else if (matrix is not (null or Scalar { IsNull: true }))
        {
            problems.Add(
                matrix.Place, "matrix takes keys with lists; write, for example, seed: [0, 1, 2], with no dash before the key");
        }

        // zip: [a, b] can only mean the one group [[a, b]].
        bool flat = zip.Count > 0 && zip.All(item => item is Scalar);
        foreach (var group in flat ? [new Sequence(zip[0].Place, zip)] : zip)
        {
            AddGroup(group);
        }
    }

    /// <summary>
    /// Every combination. An argument takes the place of the axis of its key; the others apply to all combinations.
    /// </summary>
    public Sweep Combine(IReadOnlyList<Argument> arguments)
    {
        var unused = arguments.ToList();
        Axis Replaced(Axis axis) =>
            unused.FindLast(argument => argument.Key.Folded == axis.Key.Folded) is { } argument && unused.Remove(argument)
                ? NewAxis(argument.Key, argument.Value, argument.Rank)
                : axis;

        var zipped = axes.ConvertAll(Replaced)
            .GroupBy(axis => groups.GetValueOrDefault(axis.Key.Folded) ?? (object)axis)
            .Select(group => Zip(group.Key as Node, [.. group]));
        return Sweep.All([.. zipped, reader.Read(unused)]);
    }

    /// <summary>Warns where an argument names a plugin of the axis that it replaces, without the options written there.</summary>
    public IEnumerable<Problem> DroppedOptions(IReadOnlyList<Argument> arguments) =>
        from argument in arguments
        from axis in axes
        where axis.Key.Folded == argument.Key.Folded
        from name in (argument.Value is Sequence list ? list.Items : [argument.Value]).OfType<Scalar>()
        let options = axis.Values.SelectMany(value => value.Settings)
            .Where(setting => setting.Owner?.Key.Folded == axis.Key.Folded)
            .Where(setting => Names.Fold(setting.Owner!.Value.Text) == Names.Fold(name.Text))
            .ExceptBy(arguments.Select(other => other.Key.Folded), setting => setting.Key.Folded)
            .ToList()
        where options.Count > 0
        select new Problem(
            argument.Key.Place,
            $"this replaces the whole axis, so {name.Text} runs without the options that {options[0].Key.Place} gives it; "
            + $"to keep them, add {Names.List(options.Select(option => $"{option.Key.Written}={option.Value.Text}"))}");

    private Sweep Zip(Node? group, List<Axis> members)
    {
        // One value from the command line goes with every step of its group.
        var moving = members.FindAll(axis => axis.Values.Count > 1 || axis.Key.Place.Origin.Argument == 0);
        if (moving.DistinctBy(axis => axis.Values.Count).Count() > 1)
        {
            string lengths = Names.List(moving.Select(axis => $"{axis.Key.Written} has {axis.Values.Count}"));
            problems.Add(group!.Place, $"zipped axes are of unequal length ({lengths}); give each the same number of values");
        }

        return Sweep.Any(Enumerable.Range(0, members.Max(axis => axis.Values.Count))
            .Select(step => Sweep.All(members.Select(axis => axis.Values[Math.Min(step, axis.Values.Count - 1)]))));
    }

    private void AddAxes(Key? parent, Mapping mapping)
    {
        foreach (var (name, value) in mapping.Entries)
        {
            var key = Key.Of(parent, name);
            if (value is Mapping { Entries.Count: > 0 } nested && nested.Find("use") is null)
            {
                AddAxes(key, nested);
            }
            else if (axes.Count == Limits.ValuesInAJob)
            {
                throw key.Place.Refuse($"the matrix has more than {Limits.ValuesInAJob} axes; remove some");
            }
            else
            {
                axes.Add(NewAxis(key, value, Ranks.Matrix));
            }
        }
    }

    private Axis NewAxis(Key key, Node values, int rank)
    {
        if (values is Scalar { IsEmpty: true } or Sequence { Items: [] } or Mapping { Entries: [] })
        {
            problems.Add(
                key.Place, $"the axis {Names.Quote(key.Written)} is empty, which leaves no job; give it a value, or remove it");
            return new(key, [Sweep.All([])]);
        }

        return new(key, [.. (values is Sequence list ? list.Items : [values]).Select(value => reader.Read(key, value, rank))]);
    }

    private void AddGroup(Node group)
    {
        if (group is not Sequence { Items.Count: > 1 } list || !list.Items.All(item => item is Scalar))
        {
            problems.Add(group.Place, "an entry of zip names two or more axes; write, for example, zip: [[dataset, model]]");
            return;
        }

        foreach (var key in list.Items.Select(name => Key.Of(null, (Scalar)name)))
        {
            if (!axes.Exists(axis => axis.Key.Folded == key.Folded))
            {
                problems.Add(
                    key.Place,
                    $"the matrix has no axis {Names.Quote(key.Written)}; "
                    + $"{Names.Suggest(key.Written, axes.Select(axis => axis.Key.Written))}");
            }
            else if (!groups.TryAdd(key.Folded, group))
            {
                problems.Add(
                    key.Place, $"the axis {key.Written} is zipped twice; name all axes that advance together once, in one group");
            }
        }
    }

    private sealed record Axis(Key Key, IReadOnlyList<Sweep> Values);
}
