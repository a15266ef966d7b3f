using System.Text.Json;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>Decides which setting wins each key of a slot, types the values and fills in defaults.</summary>
internal sealed class SectionReader
{
    private readonly PluginCatalog catalog;
    private readonly string folder;
    private readonly ILookup<string, Setting> settings;
    private readonly Section section;

    private SectionReader(PluginCatalog catalog, Slot slot, IEnumerable<Setting> written, Place file)
    {
        (this.catalog, folder, section) = (catalog, file.Origin.Folder, new(slot, file));
        settings = written.ToLookup(setting => setting.Key.Folded);
    }

    /// <summary>
    /// <paramref name="file"/> gives the folder of relative paths, and is blamed for what is not written at all.
    /// </summary>
    public static Section Read(PluginCatalog catalog, Slot slot, IEnumerable<Setting> written, Place file) =>
        new SectionReader(catalog, slot, written, file).Read();

    private Section Read()
    {
        var slot = section.Slot;
        if (slot.Kind is { } kind)
        {
            section.Plugin = ReadPlugin(slot.Name, kind, slot.Default);
        }
        else if (slot.Value is { } value)
        {
            ReadOption(slot.Name, value, section.HostOptions, shared: true);
        }

        foreach (var option in slot.Options)
        {
            ReadOption($"{slot.Name}.{option.Name}", option, section.HostOptions, shared: true);
        }

        if (section.Plugin is { } choice && slot.WithHostOptions)
        {
            // Weights fit one model, so they go with it.
            ReadHostOptions(slot.Name, choice, section.HostOptions, shared: slot != Slot.Model);
        }

        foreach (var setting in settings.SelectMany(same => same).Where(_ => !section.LacksPlugin))
        {
            Sort(setting);
        }

        return section;
    }

    private void ReadHostOptions(string key, PluginChoice choice, Dictionary<string, object> values, bool shared)
    {
        foreach (var option in PluginCatalog.HostOptionsOf(choice.Plugin))
        {
            ReadOption($"{key}.{option.Name}", option, values, shared, key == section.Slot.Name ? null : ForAllSteps(option));
        }

        if (choice.Plugin.Kind == PluginKind.Defense && choice.Plugin != Chain.Plugin)
        {
            var kind = DefenseStep.KindOf(choice.Plugin);
            section.Steps.Add((key, new(
                choice,
                kind >= DefenseKind.Repair ? CleanDataOptions.Bind(values) : null,
                kind == DefenseKind.Filter ? FilterOptions.Bind(values) : null)));
        }
    }

    /// <summary>A key such as <c>defense.clean_share</c> is the default of every step that has the option.</summary>
    private object? ForAllSteps(OptionDescriptor option)
    {
        string key = $"{section.Slot.Name}.{option.Name}", folded = Names.Fold(key);
        if (!section.Parameters.TryGetValue(folded, out var parameter))
        {
            ReadOption(key, option, [], shared: true);
            section.Parameters[folded] = parameter = section.Parameters[folded] with { Ignored = true };
        }

        return parameter.Value;
    }

    /// <summary>
    /// A list sets its length beside its steps, so that a shorter one can replace it. Stored jobs have steps alone.
    /// </summary>
    private void ReadSteps(string key)
    {
        if (key != Chain.StepsKey)
        {
            section.Problems.Add(section.ProblemAt(key, "a chain cannot hold another; write all steps in one list"));
            section.LacksPlugin = true;
            return;
        }

        const string Example = "write of: [clp, strip], or as an axis a list of such lists";
        int faults = section.Problems.Count;
        int count = (int?)Decide(
                key, null, value => value.Steps is { } steps ? new(steps) : Reading.Refuse($"'of' takes a list; {Example}"),
                shared: false)
            ?? Enumerable.Range(1, Chain.MostSteps).TakeWhile(step => settings.Contains(Chain.KeyOf(step))).Count();
        section.Parameters[key] = section.Parameters[key] with { Ignored = true };
        if (count == 0 && section.Problems.Count == faults)
        {
            section.Problems.Add(section.ProblemAt(key, $"this chain has no steps; {Example}"));
        }

        foreach (string step in Enumerable.Range(1, count).Select(Chain.KeyOf))
        {
            if (ReadPlugin(step, PluginKind.Defense, Slot.None) is { } choice)
            {
                ReadHostOptions(step, choice, [], shared: false);
            }
        }
    }

    private PluginChoice? ReadPlugin(string key, PluginKind kind, string? fallback)
    {
        string? name = (string?)Decide(key, fallback, value => ReadName(value, kind, fallback), shared: false);
        if (name is null || catalog.Find(kind, name) is not { } plugin)
        {
            section.LacksPlugin |= name != Slot.None;
            if (name != Slot.None && section.Problems.Count == 0)
            {
                section.Problems.Add(
                    section.ProblemAt(key, $"no {key} is named; set {key} to one of {Names.List(catalog.NamesOf(kind))}"));
            }

            return null;
        }

        var options = new Dictionary<string, object>();
        foreach (var option in plugin.Options)
        {
            ReadOption($"{key}.{option.Name}", option, options, shared: false);
        }

        var variant = plugin.Options.Where(option => option.Variants is not null && options.ContainsKey(option.Name))
            .Select(option => option.Variants![(string)options[option.Name]]).FirstOrDefault();
        return new(variant ?? plugin, options);
    }

    private Reading ReadName(Scalar value, PluginKind kind, string? fallback)
    {
        var known = Slot.MayBeNone(kind) ? catalog.NamesOf(kind).Append(Slot.None) : catalog.NamesOf(kind);
        return value.IsEmpty ? Reading.Refuse($"{kind.Word} has no value; write one of {Names.List(known)}")
            : value.IsNull ? new(fallback)
            : Names.Find(value.Text, known) is { } name ? new(name)
            : Reading.Refuse($"there is no {kind.Word} {Names.Quote(value.Text)}; {Remedy(value.Text, kind, known)}");
    }

    private string Remedy(string unknown, PluginKind kind, IEnumerable<string> known) =>
        kind == PluginKind.Defense && Names.Find(unknown, catalog.NamesOf(PluginKind.Strategy)) is { } strategy
            ? $"{strategy} is a strategy: write {{ use: upure, strategy: {strategy} }}"
            : Names.Suggest(unknown, known);

    /// <summary>Nothing declares these options, so their text decides their types.</summary>
    private void ReadMapping(string key, OptionDescriptor option, Dictionary<string, object> values)
    {
        static Reading Typed(Scalar value) => value.IsNull ? new(null)
            : bool.TryParse(value.Text, out bool flag) ? new(flag)
            : Numbers.Parse(value.Text) is not { } number || !double.IsFinite(number) ? new(value.Text)
            : double.IsInteger(number) && Math.Abs(number) <= int.MaxValue ? new((int)number)
            : new(number);

        var own = new SortedDictionary<string, object>(StringComparer.Ordinal);
        foreach (var same in settings.Where(same => same.Key.StartsWith($"{Names.Fold(key)}.", StringComparison.Ordinal)))
        {
            string name =
                string.Join('.', same.MinBy(setting => setting.Rank)!.Key.Written.Split('.').Skip(key.Split('.').Length));
            if (Decide($"{key}.{name}", null, Typed, shared: false) is { } value)
            {
                own[name] = value;
            }
        }

        if (settings[Names.Fold(key)].FirstOrDefault(setting => OwnersHold(setting)) is { } bare)
        {
            section.Problems.Add(
                new(bare.Value.Place, $"{option.Name} takes keys and values; write {option.Name}: {{ NAME: VALUE }}"));
        }

        if (own.Count > 0)
        {
            values[option.Name] = JsonSerializer.Serialize(own);
        }
    }

    private void ReadOption(
        string key, OptionDescriptor option, Dictionary<string, object> values, bool shared, object? inherited = null)
    {
        if (option.Type == OptionType.Steps)
        {
            ReadSteps(key);
            return;
        }

        if (option.Type == OptionType.Mapping)
        {
            ReadMapping(key, option, values);
            return;
        }

        int faults = section.Problems.Count;
        object? value = option.Type == OptionType.Strategy
            ? ReadPlugin(key, PluginKind.Strategy, (string?)option.Default)
            : Decide(key, inherited ?? option.Default, scalar => OptionValues.Read(scalar, option, folder), shared);
        if (option.OmittedAtDefault && Equals(value, option.Default))
        {
            section.Parameters[Names.Fold(key)] = section.Parameters[Names.Fold(key)] with { Ignored = true };
        }
        else if (value is string path && option.Type == OptionType.Path)
        {
            section.Files.Add((key, Paths.Absolute(path, folder)));
            values[option.Name] = section.Files[^1].Path;
        }
        else if (value is not null)
        {
            values[option.Name] = value;
        }
        else if (option.Required && section.Problems.Count == faults)
        {
            section.Problems.Add(section.ProblemAt(key, $"{key} has no default; give it a value"));
        }
    }

    /// <summary>An option that is <paramref name="shared"/> by all plugins of a kind outlasts a change of plugin.</summary>
    private object? Decide(string key, object? fallback, Func<Scalar, Reading> read, bool shared)
    {
        string folded = Names.Fold(key);
        Setting? previous = null;
        var parameter = new Parameter(key, fallback, null, read);
        var inForce = settings[folded].Where(setting => shared || OwnersHold(setting));
        foreach (var setting in inForce.Reverse().OrderBy(setting => setting.Rank))
        {
            var (value, fault) = read(setting.Value);
            if (fault is null && previous?.Rank == setting.Rank)
            {
                fault = $"{key} is also set at {previous.Value.Place}; keep one of the two";
            }

            if (fault is not null)
            {
                section.Problems.Add(new(setting.Value.IsEmpty ? setting.Key.Place : setting.Value.Place, fault));
            }

            (previous, parameter) = (setting, parameter with { Value = value, Source = setting });
        }

        section.Parameters[folded] = parameter;
        return parameter.Value;
    }

    /// <summary>Whether the job still uses the plugins that the setting was written for.</summary>
    private bool OwnersHold(Setting setting) => setting.Owner is not { } owner
        || (OwnersHold(owner)
            && section.Parameters.TryGetValue(owner.Key.Folded, out var plugin)
            && Equals(plugin.Read(owner.Value).Value, plugin.Value));

    private void Sort(Setting setting)
    {
        if (section.Parameters.ContainsKey(setting.Key.Folded))
        {
            section.Known.Add(setting);
        }
        else if (setting.IsBesideUse)
        {
            int faults = section.Problems.Count;
            section.Problems.AddRange(UnknownKeys.BesideUse(catalog, setting));

            // Beside "use: none", an option must serve some other job.
            if (section.Problems.Count == faults && OwnersHold(setting))
            {
                section.Strays.Add(setting);
            }
        }
        else if (OwnersHold(setting))
        {
            section.Strays.Add(setting);
        }
    }
}
