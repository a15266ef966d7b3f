using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace UPure.Reporting;

/// <summary>A picture or a table that a plugin saved with a job.</summary>
/// <param name="Path">Where the workspace has it.</param>
/// <param name="Owner">The setting and seed that it is of.</param>
internal sealed record SavedFile(string Path, string Owner)
{
    private const int LargestShown = 2 << 20;
    private const int MostRows = 100;
    private const int MostColumns = 24;

    /// <summary>Such as <c>neural-cleanse: masks</c>.</summary>
    public string Title => string.Join(": ", System.IO.Path.GetFileNameWithoutExtension(Path).Split('.', 2));

    private string InWorkspace => $"{string.Join('/', Path.Split('/', '\\').TakeLast(4))} in the workspace";

    /// <summary>Those of the first seed of each setting that has any. What settings share is listed once.</summary>
    public static IEnumerable<SavedFile> In(Workspace workspace, Grid grid) => (
        from setting in grid.Settings.OrderBy(setting => !setting.IsPoisoned).ThenBy(setting => setting.IsDefended)
            .ThenBy(setting => setting.Steps.Count)
        let seeds = setting.Jobs.Select(job => job.Stages.Where(stage => stage.Result is not null)
            .SelectMany(stage => workspace.Stages.Attachments(stage.Id))
            .Select(path => new SavedFile(path, $"{grid.Naming.Label(setting)}, seed {Setting.SeedOf(job)}")).ToList())
        from file in seeds.FirstOrDefault(files => files.Count > 0) ?? []
        select file).DistinctBy(file => file.Path);

    public Markup Render()
    {
        var body = (System.IO.Path.GetExtension(Path), new FileInfo(Path).Length) switch
        {
            (".png", <= LargestShown) => Markup.Of(
                $"<img alt=\"{Title}\" src=\"data:image/png;base64,{Convert.ToBase64String(File.ReadAllBytes(Path))}\">"),
            (".csv", <= LargestShown) => HtmlTable.Render(ReadTable()),
            (".html", <= LargestShown) => Markup.Of(
                $"<iframe title=\"{Title}\" sandbox style=\"width:100%;height:32rem;border:0\" srcdoc=\"{File.ReadAllText(Path)}\"></iframe>"),
            _ => Markup.Of($"<p class=\"note\">Too large to show. It is {InWorkspace}.</p>"),
        };
        return Markup.Of($"<figure class=\"saved\"><figcaption><b>{Title}</b><span>{Owner}</span></figcaption>{body}</figure>");
    }

    private Table ReadTable()
    {
        using var parser = new CsvParser(
            new StreamReader(Path), new CsvConfiguration(CultureInfo.InvariantCulture) { BadDataFound = null });
        var lines = new List<string[]>();
        while (parser.Read())
        {
            lines.Add(parser.Record!);
        }

        string[] headings = [.. (lines.FirstOrDefault() ?? []).Take(MostColumns)];
        static Cell Shown(string? text) => Setting.ParseNumber(text) is { } number
            ? new Cell(text!.Length > 8 && !double.IsInteger(number) ? Invariant($"{number:G5}") : text, number)
            : text;
        bool isCut = lines.Count - 1 > MostRows || lines.Exists(line => line.Length > MostColumns);
        var rows = lines.Skip(1).Take(MostRows)
            .Select(line => headings.Select((_, column) => Shown(line.ElementAtOrDefault(column))).ToList());
        return new(headings, [.. rows])
        {
            KeyColumns = 0,
            Notes = isCut ? [$"At most {MostRows} rows and {MostColumns} columns are shown. All are in {InWorkspace}."] : [],
        };
    }
}
