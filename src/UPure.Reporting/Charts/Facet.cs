namespace UPure.Reporting;

/// <summary>Settings that share a chart, few enough to tell apart by colour.</summary>
/// <param name="Context">What they have in common that other facets do not; empty if there are no others.</param>
/// <param name="Entries">Each with its name in the legend and its colour.</param>
internal sealed record Facet(string Context, IReadOnlyList<(Setting Setting, string Name, int Colour)> Entries)
{
    /// <summary>
    /// One for each attack and algorithm, with a colour for each defense and its floor in black. Where there are no defenses
    /// to compare, colours tell the settings apart instead.
    /// </summary>
    public static List<Facet> Of(Grid grid, IReadOnlyList<Setting> settings) =>
        grid.Colours.HasSeveral && grid.Settings.Any(setting => setting.IsDefended)
            ? ByContext(grid, settings)
            : InOrder(grid, settings);

    public string Title(string subject) => Context.Length == 0 ? subject : $"{subject}: {Context}";

    private static List<Facet> InOrder(Grid grid, IReadOnlyList<Setting> settings) =>
    [
        .. from page in settings.Chunk(Chart.MostSeries)
        let naming = grid.Naming.Within(page)
        let shared = grid.Naming.Where(key => settings.Count > Chart.MostSeries && !naming.Keys.Contains(key))
        let entries = page.Select((setting, index) => (setting, naming.Label(setting), index))
        select new Facet(shared.Label(page[0]), [.. entries]),
    ];

    private static List<Facet> ByContext(Grid grid, IReadOnlyList<Setting> settings)
    {
        var context = grid.Naming.Where(key => !Setting.IsUnder(key, "defense"));
        var groups = settings.GroupBy(context.Label).ToList();
        var floors = groups.Where(group => group.Count() == 1 && group.First() is { IsDefended: false } only
            && only.Number("attack.rate") == 0)
            .ToDictionary(group => group.First().IdentityWithout("defense", "attack.rate"), group => group.First());
        Setting? FloorOf(Setting setting) =>
            setting.IsPoisoned ? floors.GetValueOrDefault(setting.IdentityWithout("defense", "attack.rate")) : null;
        var joined = settings.Select(FloorOf).ToHashSet();
        bool alone = groups.Count(same => !joined.Contains(same.First())) == 1 && settings.Count <= Chart.MostSeries;
        return
        [
            .. from same in groups
            where !joined.Contains(same.First())
            from page in same.Chunk(Chart.MostSeries)
            let entries = page.Select(setting => (setting, grid.Defenses.Label(setting), grid.Colours.Of(setting)))
            let floor = FloorOf(page[0])
            select new Facet(
                alone ? "" : same.Key, [.. floor is null ? entries : entries.Prepend((floor, "no poison", Series.Black))]),
        ];
    }
}
