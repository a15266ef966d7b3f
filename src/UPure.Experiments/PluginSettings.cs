using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>Reads one plugin's options from the command line, by the rules of experiment files.</summary>
public static class PluginSettings
{
    /// <param name="catalog">The plugins.</param>
    /// <param name="kind">The plugin's kind.</param>
    /// <param name="name">The plugin's name.</param>
    /// <param name="keyValues">Such as <c>tau=16</c> and <c>strategy.sigma=4</c>. Paths start at the current folder.</param>
    public static PluginChoice Resolve(PluginCatalog catalog, PluginKind kind, string name, IReadOnlyList<string> keyValues)
    {
        var slot = new Slot { Name = kind.Word, Kind = kind, Default = name, WithHostOptions = false };
        var problems = new Problems();
        var reader = new SweepReader([slot], problems);
        var arguments = Argument.Parse(keyValues, slot.Name, problems).ToLookup(argument => argument.Key.Folded == slot.Name);
        problems.AddRange(arguments[true].Select(use => new Problem(use.Key.Place, $"{name} has no option 'use'; remove it")));
        var sweep = reader.Read(arguments[false]);
        return ReadOnce(catalog, slot, sweep, new(new(name, Environment.CurrentDirectory)), problems) is { Plugin: { } plugin }
            && problems.All.Count == 0
            ? plugin
            : throw problems.ToException();
    }

    /// <summary>Reads a slot that is no part of a grid, and so takes no lists.</summary>
    internal static Section ReadOnce(PluginCatalog catalog, Slot slot, Sweep sweep, Place place, Problems problems)
    {
        var values = sweep.Settings.GroupBy(setting => (setting.Key.Folded, setting.Rank)).ToList();
        foreach (var several in values.Where(same => same.Skip(1).Any()))
        {
            problems.Add(
                several.Last().Value.Place, $"{Key.LastOf(several.First().Key.Written)} takes one value here; choose one");
        }

        var section = SectionReader.Read(catalog, slot, values.Select(same => same.First()), place);
        problems.AddRange([.. section.Problems, .. UnknownKeys.Strays([section])]);
        return section;
    }
}
