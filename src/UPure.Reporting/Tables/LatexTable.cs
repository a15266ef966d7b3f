using System.Text;

namespace UPure.Reporting;

/// <summary>A <c>tabular</c> to <c>\input</c>. It needs no package, and takes booktabs' rules where that is loaded.</summary>
internal static class LatexTable
{
    private const string FallbackRules =
        @"\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}\providecommand{\bottomrule}{\hline}%";

    // Letters of Latin-1 and Latin Extended-A that LaTeX's default font encoding lacks.
    private const string MissingLetters = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

    private static readonly Dictionary<int, string> Commands = new()
    {
        ['\\'] = @"\textbackslash{}",
        ['~'] = @"\textasciitilde{}",
        ['^'] = @"\textasciicircum{}",
        ['<'] = @"\textless{}",
        ['>'] = @"\textgreater{}",
        ['|'] = @"\textbar{}",
        ['`'] = @"\`{}",
        ['"'] = @"\texttt{\char34}",
        ['±'] = @"$\pm$",
        ['−'] = "$-$",
        ['×'] = @"$\times$",
        ['·'] = @"$\cdot$",
        ['●'] = @"$\bullet$",
        ['∞'] = @"$\infty$",
        ['≤'] = @"$\leq$",
        ['≥'] = @"$\geq$",
        ['→'] = @"$\rightarrow$",
        ['†'] = @"$\dagger$",
        ['…'] = @"\ldots{}",
        ['–'] = @"\textendash{}",
        ['—'] = @"\textemdash{}",
        ['’'] = "'",
        ['Δ'] = @"$\Delta$",
        ['α'] = @"$\alpha$",
        ['β'] = @"$\beta$",
        ['ε'] = @"$\varepsilon$",
        ['σ'] = @"$\sigma$",
        ['τ'] = @"$\tau$",
    };

    public static string Render(Table table)
    {
        var text = new StringBuilder();
        void Row(IEnumerable<string> cells) => text.AppendJoin(" & ", cells).Append(" \\\\\n");

        text.AppendJoin(
            "", table.Notes.Except(table.Footnotes).Prepend(table.Title).OfType<string>().Select(note => $"% {Escape(note)}\n"));
        text.Append(FallbackRules).Append("\n\\begin{tabular}{");
        text.AppendJoin("", table.Columns.Select((_, column) => table.IsNumeric(column) ? 'r' : 'l')).Append("}\n\\toprule\n");
        if (table.Groups is not null)
        {
            Row(table.Spans().Select(span => $@"\multicolumn{{{span.Count}}}{{c}}{{{Escape(span.Heading)}}}"));
        }

        Row(table.Columns.Select(Escape));
        text.Append("\\midrule\n");
        foreach (var row in table.Rows)
        {
            Row(row.Select(cell => cell.Bold ? $@"\textbf{{{Escape(cell.Text)}}}" : Escape(cell.Text)));
        }

        text.Append("\\bottomrule\n");
        foreach (string note in table.Footnotes)
        {
            string box = Invariant(
                $@"\parbox[t]{{{NoteWidth(table):0}em}}{{\footnotesize\raggedright {Escape(LocalPaths.Hidden(note))}\strut}}");
            Row([$@"\multicolumn{{{table.Columns.Count}}}{{@{{}}l@{{}}}}{{{box}}}"]);
        }

        return text.Append("\\end{tabular}\n").ToString();
    }

    /// <summary>In em, a little under the table's own, since a wider note would stretch the last column.</summary>
    private static double NoteWidth(Table table)
    {
        const double Letter = 0.42, Gap = 1.2, Least = 14;
        int Longest(int column) =>
            table.Rows.Select(row => row[column].Text?.Length ?? 0).Append(table.Columns[column].Length).Max();
        return Math.Max(Least, table.Columns.Select((_, column) => Letter * Longest(column) + Gap).Sum());
    }

    // TeX would join neighbouring hyphens into a dash.
    private static string Escape(string? text) =>
        string.Concat(PlainText.OneLine(text).EnumerateRunes().Select(Escape)).Replace("---", "-{}-{}-").Replace("--", "-{}-");

    private static string Escape(Rune letter) => letter.Value switch
    {
        var code when Commands.TryGetValue(code, out string? command) => command,
        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{letter}",

        // At the start of a row, these would be read as arguments of the line break before it.
        '[' or ']' or '*' => $"{{{letter}}}",
        < 0x7F => letter.ToString(),
        >= 0xC0 and < 0x180 when !MissingLetters.Contains((char)letter.Value) => letter.ToString(),
        var code => $"{{[U+{code:X4}]}}",
    };
}
