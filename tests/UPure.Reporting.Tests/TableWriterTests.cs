using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using CsCheck;
using CsvHelper;
using Markdig;

namespace UPure.Reporting.Tests;

public class TableWriterTests
{
    private static readonly Gen<string> Awkward = Gen.String[Gen.Char["ab1 _*`[]()<>&|\\~$#=+-@!\",;'%"], 1, 14];

    [Fact]
    public void Json_has_numbers_as_numbers_and_no_empty_cell()
    {
        var table = new Table(["name", "value"], [[Lab.Hostile, Cell.Of(-0.123456789, "F1")], ["", Cell.Of(double.NaN)]]);
        var rows = JsonElement.Parse(table.As(TableFormat.Json));

        Assert.Equal(Lab.Hostile, rows[0].GetProperty("name").GetString());
        Assert.Equal(-0.123456789, rows[0].Number("value"));
        Assert.Equal([("value", JsonValueKind.Null)], rows[1].EnumerateObject()
            .Select(member => (member.Name, member.Value.ValueKind)));
    }

    [Fact]
    public void Csv_defuses_formulas_and_keeps_negative_numbers() => Assert.Equal(
        "'=a,b\n'=1+1,-0.5\n'@SUM(A1),\"x;=1\"\n<script>=1+1 & 50%_,\"a,\"\"b\"\"\"\n",
        new Table(["=a", "b"], [["=1+1", Cell.Of(-0.5)], ["@SUM(A1)", "x;=1"], [Lab.Hostile, "a,\"b\""]]).As(TableFormat.Csv));

    [Fact]
    public void Csv_reads_back_as_the_same_text() => Awkward.Sample(
        text =>
        {
            using var csv = new CsvParser(
                new StringReader(new Table(["a", "b"], [[text, "end"]]).As(TableFormat.Csv)), CultureInfo.InvariantCulture);
            Assert.True(csv.Read() && csv.Read());
            Assert.Equal(["=+-@".Contains(text.TrimStart().FirstOrDefault()) ? "'" + text : text, "end"], csv.Record!);
        },
        iter: 300,
        threads: 1);

    [Fact]
    public void Markdown_renders_as_the_same_text()
    {
        var github = new MarkdownPipelineBuilder().UsePipeTables()
            .UseEmphasisExtras(Markdig.Extensions.EmphasisExtras.EmphasisExtraOptions.Strikethrough).UseMathematics().Build();
        Gen.OneOf(Awkward, Gen.Const(Lab.Hostile)).Sample(
            text =>
            {
                string html = Markdown.ToHtml(new Table(["a", "b"], [[text, "end"]]).As(TableFormat.Markdown), github);
                var cells = XElement.Parse(html).Descendants("td").ToList();
                Assert.Equal([text.Trim(), "end"], cells.Select(cell => cell.Value));
                Assert.Empty(cells.Elements());
            },
            iter: 1000,
            threads: 1);
    }

    [Theory]
    [InlineData("")]
    [InlineData(@"\usepackage{booktabs}")]
    public void Latex_compiles_whatever_the_text(string preamble)
    {
        using var lab = Lab.Study(Lab.Hostile);
        var letters = Enumerable.Range(0, 0x400).Select(char.ConvertFromUtf32).Append("中😀±−†≤≥→…–—’").Chunk(32)
            .Select(line => string.Concat(line));
        string[] texts = [Lab.Hostile, "[1cm]", "*", @"\input{missing}", "^^5cstop", .. letters];
        var table = new Table(["text"], [.. texts.Select(text => new Cell[] { text })])
        {
            Title = "a\n\\undefined",
            Notes = ["b\r\\undefined"],
        };
        var views = Enum.GetValues<ResultsLayout>()
            .Select(layout => lab.As(TableFormat.Latex, new() { Layout = layout, Spread = Spread.Interval }));
        lab.Folder.Write(
            "all.tex",
                $"\\documentclass{{article}}{preamble}\\begin{{document}}\n{string.Join("\n", views.Append(table.As(TableFormat.Latex)))}\\end{{document}}");

        Tool.Run(Tool.Require("pdflatex"), lab.Folder.Root, ["-halt-on-error", "-interaction=nonstopmode", "all.tex"]).Expect();

        Assert.Contains(@"\textless{}script\textgreater{}=1+1 \& 50\%\_ \\", table.As(TableFormat.Latex));
    }

    [Fact]
    public void A_terminal_gets_aligned_columns_and_no_control_codes() => Assert.Equal(
        """
        name       n
        ───────  ───
        日本       1
        ?[2Ja b  200

        """,
        new Table(["name", "n"], [["日本", Cell.Of(1)], ["\e[2Ja\nb", Cell.Of(200)]]).As(TableFormat.Table));

    [Theory]
    [InlineData(80)]
    [InlineData(100)]
    [InlineData(120)]
    public void Every_layout_fits_a_terminal_with_its_numbers_whole(int width)
    {
        using var lab = Lab.Study();
        foreach (var layout in Enum.GetValues<ResultsLayout>())
        {
            var table = ResultsView.TableOf(
                Grid.ByExperiment(lab.Jobs, lab.Jobs)[0], new() { Layout = layout, Spread = Spread.Interval });
            string text = TerminalTable.Render(table, new(width, Ansi: false));

            Assert.All(text.Split(Environment.NewLine), line => Assert.InRange(line.Length, 0, width));
            Assert.All(table.Rows.SelectMany(row => row).Where(cell => cell.Number is not null), cell =>
                Assert.Contains(cell.Text, text));
        }
    }

    [Fact]
    public void Wrapping_loses_no_letter() => Gen.Select(Gen.String[Gen.Char["ab 日é"], 0, 60], Gen.Int[2, 20]).Sample(
        (text, width) =>
        {
            var lines = PlainText.Wrap(text, width);
            Assert.Equal(text.Replace(" ", ""), string.Concat(lines).Replace(" ", ""));
            Assert.All(lines, line => Assert.InRange(PlainText.Width(line), 0, width));
        },
        iter: 500,
        threads: 1);
}
