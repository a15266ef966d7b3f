namespace UPure.Reporting;

/// <summary>Builds a table column by column, in the form for people or for programs that the grid asks for.</summary>
internal sealed class TableBuilder<TRow>
{
    private const string DaggerNote = Caveat.Mark +
        " ASR misleads on at least one seed: the backdoor is on another class, the model collapsed, " +
        "or the attack was not shown to take hold.";

    private readonly List<(string Group, string Heading, Cell[] Cells)> columns = [];
    private readonly HashSet<string> inPercent = [];
    private readonly Dictionary<int, int> shades = [];
    private readonly IReadOnlyList<TRow> rows;
    private readonly bool forPrograms;
    private readonly int keyColumns;
    private readonly string? unsaid;
    private readonly Func<TRow, Setting> settingOf;
    private readonly IReadOnlyList<Mixing> mixings;

    /// <summary>Starts with the columns that name each row's setting.</summary>
    public TableBuilder(Grid grid, IReadOnlyList<TRow> rows, Func<TRow, Setting> settingOf, Naming? naming = null)
    {
        (this.rows, forPrograms, naming) = (rows, grid.ForPrograms, naming ?? grid.Naming);
        (this.settingOf, mixings) = (settingOf, grid.Mixings);
        if (forPrograms)
        {
            Add("experiment", row => settingOf(row).Experiment);
        }

        var names = rows.Select(row => naming.Cells(settingOf(row)).ToArray()).ToList();
        columns.AddRange(
            naming.Headings.Select((heading, column) => ("", heading, names.Select(name => name[column]).ToArray())));
        keyColumns = columns.Count;
        var usual = grid.Naming.Usual.Select(option => $"{option.Key}={LocalPaths.Hidden(option.Value)}");
        unsaid = grid.Naming.Usual.Count == 0 ? null : $"Unless stated, and where they apply: {string.Join(", ", usual)}.";
    }

    public void Add(string heading, Func<TRow, Cell> cellOf, string group = "") =>
        columns.Add((group, heading, [.. rows.Select(cellOf)]));

    /// <summary>People are spared the column if it is empty.</summary>
    public void AddIfAny(string heading, Func<TRow, Cell> cellOf, string group = "")
    {
        Add(heading, cellOf, group);
        if (!forPrograms && columns[^1].Cells.All(cell => string.IsNullOrEmpty(cell.Text)))
        {
            columns.RemoveAt(columns.Count - 1);
        }
    }

    /// <summary>A column of a heat map.</summary>
    public void AddShaded(string heading, Metric metric, Func<TRow, Cell> cellOf)
    {
        if (metric.Range == (0, 1))
        {
            shades[columns.Count] = metric.Better;
        }

        Add(heading, cellOf);
    }

    /// <summary>A column of single values.</summary>
    public void AddValue(Metric metric, Func<TRow, double?> valueOf) => AddIfAny(
        Heading(metric), row => valueOf(row) is { } value ? new(metric.Text(value), value) : default(Cell));

    /// <summary>One column of <c>mean ± sd</c> for people, and a column for each statistic for programs.</summary>
    /// <param name="metric">What is summarised.</param>
    /// <param name="summaryOf">Null where a row lacks it.</param>
    /// <param name="spread">What people see beside the mean.</param>
    /// <param name="decorate">Changes the cell that people see.</param>
    /// <param name="group">The heading above it.</param>
    public void AddSummary(
        Metric metric, Func<TRow, Summary?> summaryOf, Spread spread, Func<TRow, Cell, Cell> decorate, string group = "")
    {
        if (forPrograms)
        {
            Add($"{metric.Name}_mean", row => Cell.Of(summaryOf(row)?.Mean), group);
            Add($"{metric.Name}_sd", row => Cell.Of(summaryOf(row)?.Deviation), group);
            Add($"{metric.Name}_low", row => Cell.Of(summaryOf(row)?.Interval(metric.Range)?.Low), group);
            Add($"{metric.Name}_high", row => Cell.Of(summaryOf(row)?.Interval(metric.Range)?.High), group);
            Add($"{metric.Name}_n", row => Cell.Of(summaryOf(row)?.N ?? 0), group);
            return;
        }

        // Image metrics hardly depend on the seed, and a column of ± 0.00 would only take room.
        string?[] deviations =
            [.. rows.Select(row => summaryOf(row)?.Deviation is { } deviation ? metric.Text(deviation) : null)];
        bool shown = spread != Spread.None
            && (metric.IsFraction || deviations.Any(text => text is not null && text != metric.Text(0)));
        int widest = deviations.Max(deviation => deviation?.Length) ?? 0;
        Cell Shown(TRow row, Summary summary)
        {
            string beside = shown && summary.Deviation is { } deviation ? $" ± {metric.Text(deviation).PadLeft(widest)}" : "";
            return decorate(row, new(metric.Text(summary.Mean) + beside, summary.Mean));
        }

        AddIfAny(Heading(metric), row => summaryOf(row) is { } summary ? Shown(row, summary) : default, group);
        if (spread == Spread.Interval)
        {
            AddIfAny(
                $"{metric.Heading} 95%",
                row => summaryOf(row)?.Interval(metric.Range) is var (low, high)
                    ? new($"[{metric.Text(low)}, {metric.Text(high)}]", low)
                    : default(Cell),
                group);
        }
    }

    /// <summary>
    /// The table, with a note that explains its numbers and the further <paramref name="notes"/> that are not null.
    /// </summary>
    public Table Build(params IEnumerable<string?> notes)
    {
        bool Shows(string mark) => columns.Exists(column =>
            column.Cells.Any(cell => cell.Number is not null && cell.Text.Contains(mark, StringComparison.Ordinal)));
        if (forPrograms && mixings.Count > 0)
        {
            var warnings = mixings.SelectMany(mixing => mixing.Jobs.Select(job => (job.Experiment, mixing.Warning)).Distinct())
                .ToLookup(entry => entry.Experiment, entry => entry.Warning);
            Add("warning", row => string.Join(' ', warnings[settingOf(row).Experiment].Distinct()));
        }

        string[] percent = [.. columns.Select(column => column.Heading).Distinct().Where(inPercent.Contains)];
        string legend = (percent.Length > 0 ? $"In percent: {string.Join(", ", percent)}. " : "")
            + (Shows("±") ? "Mean ± standard deviation over n seeds. " : "")
            + (Shows("[") ? "In brackets: Student's 95% interval of the mean." : "");
        string?[] all = [legend.TrimEnd(), unsaid, .. notes, Shows(Caveat.Mark) ? DaggerNote : null];
        return new([.. columns.Select(column => column.Heading)],
            [.. rows.Select((_, row) => columns.ConvertAll(column => column.Cells[row]))])
        {
            KeyColumns = keyColumns + (columns.ElementAtOrDefault(keyColumns).Heading == "seed" ? 1 : 0),
            Groups = columns.Exists(column => column.Group.Length > 0) ? [.. columns.Select(column => column.Group)] : null,
            Shades = shades,
            Warnings = [.. mixings.Select(mixing => mixing.Warning)],
            Notes = [.. all.OfType<string>().Where(note => note.Length > 0)],
        };
    }

    private string Heading(Metric metric)
    {
        if (metric.IsFraction)
        {
            inPercent.Add(metric.Heading);
        }

        // A defense may report a figure under the name of an option, such as the τ that "auto" chose.
        string heading = forPrograms ? metric.Name : metric.Heading;
        return columns.Take(keyColumns).Any(column => column.Heading == heading) ? $"{heading}_measured" : heading;
    }
}
