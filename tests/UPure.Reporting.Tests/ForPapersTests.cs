using System.IO.Compression;
using System.Text.RegularExpressions;
using UPure.Workspaces;

namespace UPure.Reporting.Tests;

public class ForPapersTests
{
    [Fact]
    public void The_table_with_its_legend_and_every_figure_compile_into_a_document()
    {
        using var lab = Lab.Study(Lab.Hostile).Add("attack=sig", "ba=0.6 asr=0.9", Lab.Hostile);
        var figures = HtmlReport.Figures(lab.Workspace, lab.Jobs, lab.Jobs)
            .Where(file => file.Name.EndsWith(".pdf", StringComparison.Ordinal)).ToList();
        figures.ForEach(file => lab.Folder.Write(file.Name, file.Content));
        string table = lab.As(TableFormat.Latex, new() { Layout = ResultsLayout.Benchmark });
        lab.Folder.Write("table.tex", table);
        lab.Folder.Write("paper.tex", $$"""
            \documentclass{article}\usepackage{graphicx,booktabs}\begin{document}\input{table}
            {{string.Concat(figures.Select(file => $"\\par\\noindent\\includegraphics[width=\\linewidth]{{{file.Name}}}\n"))}}
            \end{document}
            """);

        Tool.Run(Tool.Require("pdflatex"), lab.Folder.Root, ["-halt-on-error", "-interaction=nonstopmode", "paper.tex"]).Expect();

        Assert.Matches(@"\\bottomrule\n\\multicolumn.*\$\\dagger\$ ASR misleads.*\n\\end\{tabular\}", table);
        Assert.Contains(figures, file => file.Name.EndsWith("heat-map-asr.pdf", StringComparison.Ordinal));
        Assert.Equal(figures.Count, Regex.Count(File.ReadAllText(lab.Folder["paper.log"]).Replace("\n", ""), @"\(type pdf\)"));
    }

    [Fact]
    public void A_figure_for_a_paper_has_no_title()
    {
        var chart = new Chart("", new("x"), new(""), [new("line", 0, [new(0, 0), new(1, 1)])]);

        Assert.Equal(Texts(chart), Texts(chart with { Title = "A title" }));
        Assert.True(Texts(chart with { Y = new("an axis") }) > Texts(chart));

        // The page is the first stream, and each run of text in it begins with BT.
        static int Texts(Chart chart)
        {
            byte[] pdf = ChartPlot.ToPdf(chart);
            using var page = new StreamReader(
                new ZLibStream(new MemoryStream(pdf[(pdf.AsSpan().IndexOf("stream\n"u8) + 7)..]), CompressionMode.Decompress));
            return Regex.Count(page.ReadToEnd(), "(?m)^BT$");
        }
    }

    [Fact]
    public void Display_names_name_and_order_the_rows_for_people_and_leave_programs_the_keys()
    {
        using var lab = Lab.Study().Add("defense=chain defense.of.1=clp defense.of.2=median-filter", "ba=0.6 asr=0.5");
        DisplayName[] names =
        [
            new("defense", "median-filter", "Median"), new("defense", "upure turn-to-zero tau=16", "Ours"),
            new("defense", "upure turn-to-zero", "UPure"), new("defense", "none", "No defense"),
        ];
        List<string> Rows(params DisplayName[] display)
        {
            lab.Workspace.Record("study", [], new("study.yaml", [], new Dictionary<string, string>()) { Display = display });
            return [.. lab.Lines(new() { Metrics = ["ba"] }, "attack.rate>0").Skip(1).Take(5)
                .Select(line => Regex.Replace(line, " [13] .*", ""))];
        }

        Assert.Equal(["Median", "Ours", "UPure tau=8", "No defense", "clp + Median"], Rows(names));
        Assert.Equal("Both", Rows([new("defense", "clp + median-filter", "Both"), .. names])[0]);
        Assert.DoesNotContain("Median", lab.As(TableFormat.Csv));
        Assert.Contains("Ours", lab.Lines(new() { Layout = ResultsLayout.Pivot })[0]);
    }

    [Fact]
    public void A_defense_has_one_colour_in_every_chart_of_every_experiment_whatever_the_filters_keep()
    {
        using var lab = Lab.Study().Add("defense=median-filter", "ba=0.5 asr=0.1", "second").Add("", "ba=0.5 asr=0.9", "second")
            .Add("attack=sig defense=median-filter", "ba=0.5 asr=0.1", figures: true);

        var series = new[] { lab.Jobs, JobFilter.Apply(lab.Jobs, ["defense=median-filter"]) }
            .SelectMany(jobs => Grid.ByExperiment(jobs, lab.Jobs))
            .SelectMany(grid => new ReportContent(lab.Workspace, grid).Sections).SelectMany(section => section.Charts)
            .SelectMany(chart => chart.Series).Where(line => line.Colour != Series.Black).ToList();

        var median = series.ToLookup(line => line.Name.Contains("median-filter", StringComparison.Ordinal), line => line.Colour);
        Assert.True(median[true].Count() > 10);
        Assert.DoesNotContain(Assert.Single(median[true].Distinct()), median[false]);
    }

    [Fact]
    public void A_report_has_no_absolute_path_and_still_tells_two_apart()
    {
        using var lab = new Lab()
            .Add("dataset.path=/home/ada/clean/train model.weights=/home/ada/net.pt", "ba=0.6 asr=0.9", figures: true)
            .Add("dataset.path=/home/ada/scraped/train model.weights=/home/ada/net.pt", "ba=0.6 asr=0.9")
            .Add("dataset.path=/home/ada/clean/train model.weights=/home/ada/net.pt seed=1", null,
                failure: "/home/ada/my data/a.png, '/home/ada/old and new photos here/b.png' "
                    + @"and C:\Users\ada\c.png are 1/2 damaged");

        string html = HtmlReport.Render(lab.Workspace, lab.Jobs, lab.Jobs);

        Assert.DoesNotMatch(@"[/\\]ada[/\\]", html + lab.As(TableFormat.Latex) + lab.As(TableFormat.Markdown));
        Assert.Contains("a.png, &#39;b.png&#39; and c.png are 1/2 damaged", html);
        Assert.All(["…/clean/train", "…/scraped/train", "weights=…/net.pt"], text => Assert.Contains(text, html));
    }
}
