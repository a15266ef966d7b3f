namespace UPure.Reporting;

/// <summary>The charts and sample panels of one page.</summary>
internal sealed class HtmlFigures
{
    private const int ShownSamples = 3;
    private readonly FigureNames names = new();
    private int count;

    public Markup Charts(string owner, IEnumerable<Chart> charts) =>
        Markup.Of($"<div class=\"figures\">{charts.Select(chart => Chart(owner, chart))}</div>");

    public static Markup Panel(string title, Setting setting, SamplePanel panel)
    {
        Markup Tile(byte[] planes, string description) => Markup.Of($"""
            <img alt="{description}" width="{panel.Width}" height="{panel.Height}"
            src="data:image/png;base64,{Convert.ToBase64String(PanelImage.TilePng(panel, planes))}">
            """);
        Markup Column(PanelColumn column) => Markup.Of($"""
            <div><span>{PanelImage.Heading(panel, column)}</span>
            {column.Images.Take(ShownSamples).Select(image => Tile(image, $"{column.Name} sample"))}
            {Tile(PanelImage.Coloured(column.Spectrum), $"{column.Name} spectrum")}</div>
            """);

        var figures = from metric in new[] { Metric.Psnr, Metric.Ssim, Metric.Residual }
                      let summary = setting.Summarize(metric)
                      where summary is not null
                      select $"{metric.Heading} {metric.Text(summary.Mean)} {metric.Unit}".TrimEnd();
        return Markup.Of($"""
            <figure class="panel"><figcaption><b>{title}</b><span>{string.Join(" · ", figures)}</span></figcaption>
            <div class="tiles">{panel.Columns.Select(Column)}</div></figure>
            """);
    }

    private Markup Chart(string owner, Chart chart) => Markup.Of($"""
        <figure class="chart" data-name="{names.Next($"{owner} {chart.Title}")}">{Drawing(chart)}
        <figcaption><span>{chart.Caption}</span>
        <button data-save="svg" title="Save as SVG">SVG</button><button data-save="png" title="Save as PNG">PNG</button>
        </figcaption></figure>
        """);

    private Markup Drawing(Chart chart) => new(ChartSvg.Render(chart, $"clip{count++}"));
}
