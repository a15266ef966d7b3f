namespace UPure.Reporting;

/// <summary>Settings that share a chart, few enough to tell apart by colour.</summary>
/// <param name="Context">What they have in common that other facets do not; empty if there are no others.</param>
/// <param name="Entries">Each with its name in the legend and its colour.</param>
internal sealed record Facet(string Context, IReadOnlyList<(Setting Setting, string Name, int Colour)> Entries)
{
    /// <summary>One facet if all fit. Otherwise one for each attack and algorithm, with its floor in black.</summary>
    public static List<Facet> Of(Grid grid, IReadOnlyList<Setting> settings)
    {
        var defenses = settings.Select(grid.Defenses.Label).Distinct().ToList();
        return settings.Count <= Chart.MostSeries || defenses.Count == 1
            ? InOrder(grid, settings)
            : ByContext(grid, settings, defenses);
    }

    /// <summary>A setting has one colour in all charts, unless there are more settings than colours.</summary>
    public static int ColourOf(Grid grid, Setting setting, int otherwise) =>
        grid.Settings.Count <= Chart.MostSeries ? grid.Settings.TakeWhile(other => other != setting).Count() : otherwise;

    /// <summary>So has a defense, in the charts that tell only defenses apart.</summary>
    public static int ColourOf(Grid grid, string defense, int otherwise) =>
        grid.DefenseNames.Count <= Chart.MostSeries ? grid.DefenseNames.IndexOf(defense) : otherwise;

    public string Title(string subject) => Context.Length == 0 ? subject : $"{subject}: {Context}";

    private static List<Facet> InOrder(Grid grid, IReadOnlyList<Setting> settings) =>
    [
        .. from page in settings.Chunk(Chart.MostSeries)
        let naming = grid.Naming.Within(page)
        let shared = grid.Naming.Where(key => settings.Count > Chart.MostSeries && !naming.Keys.Contains(key))
        let entries = page.Select((setting, index) => (setting, naming.Label(setting), ColourOf(grid, setting, index)))
        select new Facet(shared.Label(page[0]), [.. entries]),
    ];

    private static List<Facet> ByContext(Grid grid, IReadOnlyList<Setting> settings, List<string> defenses)
    {
        var context = grid.Naming.Where(key => !Setting.IsUnder(key, "defense"));
        var groups = settings.GroupBy(context.Label).ToList();
        var floors = groups.Where(group => group.Count() == 1 && group.First() is { IsDefended: false } only
            && only.Number("attack.rate") == 0)
            .ToDictionary(group => group.First().IdentityWithout("defense", "attack.rate"), group => group.First());
        Setting? FloorOf(Setting setting) =>
            setting.IsPoisoned ? floors.GetValueOrDefault(setting.IdentityWithout("defense", "attack.rate")) : null;
        var joined = settings.Select(FloorOf).ToHashSet();
        (Setting, string, int) Entry(Setting setting, int index)
        {
            string name = grid.Defenses.Label(setting);
            return (setting, name, ColourOf(grid, name, defenses.Count <= Chart.MostSeries ? defenses.IndexOf(name) : index));
        }

        return
        [
            .. from same in groups
            where !joined.Contains(same.First())
            from page in same.Chunk(Chart.MostSeries)
            let entries = page.Select(Entry)
            let floor = FloorOf(page[0])
            select new Facet(same.Key, [.. floor is null ? entries : entries.Prepend((floor, "no poison", Series.Black))]),
        ];
    }
}
