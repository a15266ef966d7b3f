using System.Xml.Linq;

namespace UPure.Reporting;

/// <summary>A chart as SVG that can stand alone or among others in a page.</summary>
internal static class ChartSvg
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    /// <param name="chart">What to draw.</param>
    /// <param name="id">Unique in the page; it prefixes the picture's own ids.</param>
    public static string Render(Chart chart, string id)
    {
        using var plot = ChartPlot.Draw(chart);
        var svg = XElement.Parse(plot.GetSvgXml(ChartPlot.Width, ChartPlot.Height(chart)));
        svg.SetAttributeValue("viewBox", $"0 0 {ChartPlot.Width} {ChartPlot.Height(chart)}");
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", PlainText.OneLine(chart.Title));
        svg.SetAttributeValue("font-family", Typeface.Fallbacks);
        foreach (var text in svg.Descendants(Svg + "text"))
        {
            text.SetAttributeValue("font-family", null);
        }

        MergeClips(svg, id);
        foreach (var (point, at) in chart.Series.SelectMany(series => ChartPlot.Placed(chart, series))
            .Where(placed => placed.Point.Tip is not null))
        {
            var pixel = plot.GetPixel(at);
            svg.Add(new XElement(
                Svg + "circle",
                new XAttribute("cx", pixel.X),
                new XAttribute("cy", pixel.Y),
                new XAttribute("r", 7),
                new XAttribute("fill-opacity", 0),
                new XElement(Svg + "title", PlainText.OneLine(point.Tip))));
        }

        return svg.ToString(SaveOptions.DisableFormatting);
    }

    // Skia defines the same clip again for each marker, under ids that other pictures in the page may have too.
    private static void MergeClips(XElement svg, string id)
    {
        var clips = svg.Descendants(Svg + "clipPath").GroupBy(clip => string.Concat(clip.Nodes())).ToList();
        var users = svg.Descendants().Attributes("clip-path").ToLookup(user => user.Value);
        foreach (var (index, same) in clips.Index())
        {
            foreach (var user in same.SelectMany(clip => users[$"url(#{clip.Attribute("id")?.Value})"]))
            {
                user.Value = $"url(#{id}-{index})";
            }

            same.Skip(1).Remove();
            same.First().SetAttributeValue("id", $"{id}-{index}");
        }
    }
}
