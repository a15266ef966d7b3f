using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>Finds options that no plugin takes, and says what was probably meant.</summary>
internal static class UnknownKeys
{
    public static Problem Loose(Key key, string remedy) =>
        new(key.Place, $"a job has no key {Names.Quote(key.Written.Split('.')[0])}; {remedy}") { LooseKey = key.Written };

    /// <summary>The same problem with a better remedy, if it is about an option that lacks its plugin's key.</summary>
    public static Problem Placed(Problem problem, PluginCatalog catalog)
    {
        if (problem.LooseKey is not { } written)
        {
            return problem;
        }

        static string KeyOf(PluginKind kind) => kind == PluginKind.Strategy ? "defense.strategy" : kind.Word;
        var keys = Slot.OfJob.SelectMany(slot => slot.Options, (slot, option) => $"{slot.Name}.{option.Name}")
            .Concat(catalog.All.SelectMany(catalog.OptionsOf, (plugin, option) => $"{KeyOf(plugin.Kind)}.{option.Name}"));
        string ending = $".{Names.Fold(written)}";
        string[] meant = [.. keys.Distinct().Where(key => Names.Fold(key).EndsWith(ending, StringComparison.Ordinal))];
        return meant is [] ? problem : Loose(new(written, problem.Place), $"did you mean '{string.Join("' or '", meant)}'?");
    }

    /// <summary>An option beside <c>use</c> must be one of that plugin's, even where another plugin has replaced it.</summary>
    public static IEnumerable<Problem> BesideUse(PluginCatalog catalog, Setting setting)
    {
        var owner = setting.Owner!;
        string name = Key.LastOf(setting.Key.Written);
        var kind = owner.Key.Folded == setting.Slot.Name || Chain.IsStep(owner.Key) ? setting.Slot.Kind : PluginKind.Strategy;
        if (kind is null || owner.Value.Steps is not null)
        {
            return [];
        }

        // "use: none" may switch a plugin off and leave its options standing.
        var plugin = catalog.Find(kind.Value, owner.Value.Text);
        var options = plugin is null ? [.. catalog.Of(kind.Value).SelectMany(catalog.OptionsOf)] : catalog.OptionsOf(plugin);
        if (Names.Find(name, options.Select(option => option.Name)) is not null)
        {
            return [];
        }

        var nested =
            from option in options
            where option.Type == OptionType.Strategy
            from inner in catalog.Of(PluginKind.Strategy).SelectMany(strategy => strategy.Options)
            select $"{option.Name}.{inner.Name}";
        string remedy = Remedy(name, [.. options.Select(option => option.Name).Concat(nested).Distinct()]);
        string subject = plugin?.Name ?? Key.LastOf(owner.Key.Written);
        return [new(setting.Key.Place, $"{subject} has no option {Names.Quote(name)}; {remedy}")];
    }

    /// <summary>The dotted keys that mean nothing in any of these sections.</summary>
    public static List<Problem> Strays(IReadOnlyCollection<Section> sections)
    {
        var known = sections.SelectMany(section => section.Known).Select(setting => setting.Key).ToHashSet();
        var unsure = sections.Where(section => section.LacksPlugin).Select(section => section.Slot).ToHashSet();
        return
        [
            .. from section in sections
               where !unsure.Contains(section.Slot)
               from stray in section.Strays
               where !known.Contains(stray.Key)
               group section by stray.Key into same
               select new Problem(same.Key.Place, Explain(same.Key, [.. same])),
        ];
    }

    private static string Explain(Key key, List<Section> sections)
    {
        var slot = sections[0].Slot;
        var parameters = sections.SelectMany(section => section.Parameters).ToLookup(pair => pair.Key, pair => pair.Value);
        string unknown = key.Written;
        while (Key.ParentOf(unknown).Contains('.') && !parameters.Contains(Names.Fold(Key.ParentOf(unknown))))
        {
            unknown = Key.ParentOf(unknown);
        }

        string parent = Key.ParentOf(unknown), name = Key.LastOf(unknown), prefix = Names.Fold(parent) + ".";
        if (parent.Length == 0)
        {
            return $"{slot.Name} takes options and no single value; write {slot.Name}: {{ {slot.Options[0].Name}: … }}";
        }

        string[] owners = [.. parameters[Names.Fold(parent)].Select(parameter => parameter.Value as string ?? parent).Distinct()];
        if (owners is [Slot.None])
        {
            string article = slot == Slot.Defense ? "a" : "an";
            return $"{key.Written} is set, but no job has {article} {slot.Name}; name one with 'use', or remove the key";
        }

        string[] options =
        [
            .. parameters.Where(same => same.Key.StartsWith(prefix, StringComparison.Ordinal))
                .Select(same => string.Join('.', same.First().Key.Split('.').Skip(parent.Split('.').Length))),
        ];
        string cause = owners.Length == 0 ? $"{parent} has no option"
            : owners.Length == 1 ? $"{owners[0]} has no option"
            : $"none of {Names.List(owners)} has an option";
        return $"{cause} {Names.Quote(name)}; {Remedy(name, options)}";
    }

    private static string Remedy(string name, string[] options) =>
        Array.Find(options, option => option.Contains('.') && Names.Fold(Key.LastOf(option)) == Names.Fold(name)) is { } nested
            ? $"did you mean '{nested}'?"
            : Names.Suggest(name, Array.FindAll(options, option => !option.Contains('.')));
}
