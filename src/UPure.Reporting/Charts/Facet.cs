namespace UPure.Reporting;

/// <summary>Settings that share a chart, few enough to tell apart by colour.</summary>
/// <param name="Context">What they have in common that other facets do not; empty if there are no others.</param>
/// <param name="Entries">Each with its name in the legend and its colour.</param>
internal sealed record Facet(string Context, IReadOnlyList<(Setting Setting, string Name, int Colour)> Entries)
{
    /// <summary>One facet if all fit. Otherwise each compares the defenses under one attack and algorithm, with the floor in black.</summary>
    public static List<Facet> Of(Grid grid, IReadOnlyList<Setting> settings)
    {
        var defenses = settings.Select(grid.Defenses.Label).Distinct().ToList();
        if (settings.Count <= Chart.MostSeries || defenses.Count == 1)
        {
            return [.. settings.Chunk(Chart.MostSeries).Select(page => (Page: page, Naming: grid.Naming.Within(page))).Select(facet => new Facet(
                settings.Count > Chart.MostSeries ? grid.Naming.Where(key => !facet.Naming.Keys.Contains(key)).Label(facet.Page[0]) : "",
                [.. facet.Page.Select((setting, index) => (setting, facet.Naming.Label(setting), grid.ColourOf(setting, index)))]))];
        }

        var context = grid.Naming.Where(key => !Setting.IsUnder(key, "defense"));
        var groups = settings.GroupBy(context.Label).ToList();
        var floors = groups.Where(group => group.Count() == 1 && group.First() is { IsDefended: false } only && only.Number("attack.rate") == 0)
            .ToDictionary(group => group.First().IdentityWithout("defense", "attack.rate"), group => group.First());
        Setting? FloorOf(Setting setting) => setting.IsPoisoned ? floors.GetValueOrDefault(setting.IdentityWithout("defense", "attack.rate")) : null;
        var joined = settings.Select(FloorOf).ToHashSet();

        return
        [
            .. from same in groups
            where !joined.Contains(same.First())
            from page in same.Chunk(Chart.MostSeries)
            let entries = page.Select((setting, index) =>
                (setting, grid.Defenses.Label(setting), defenses.Count <= Chart.MostSeries ? defenses.IndexOf(grid.Defenses.Label(setting)) : index))
            select new Facet(same.Key, [.. FloorOf(page[0]) is { } floor ? entries.Prepend((floor, "no poison", Series.Black)) : entries]),
        ];
    }

    public string Title(string subject) => Context.Length == 0 ? subject : $"{subject}: {Context}";
}
