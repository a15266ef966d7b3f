using ScottPlot;
using ScottPlot.TickGenerators;

namespace UPure.Reporting;

/// <summary>Draws a chart with ScottPlot.</summary>
internal static class ChartPlot
{
    public const int Width = 520;
    private const int PlotHeight = 324;
    private const int LegendLine = 16;
    private const int RowHeight = 52;
    private const int AboveAxes = 44;
    private const int AboveUntitled = 8;
    private const int BelowAxes = 58;
    private const int LongestName = 64;
    private const int LongestTitle = 56;

    // ScottPlot centres a text's line and not its letters, which then stand too high.
    private const float TextDrop = 2;
    private const double PalerStep = 0.3;
    private static readonly Color Ink = new("#1c2430");
    private static readonly Color Muted = new("#7b8594");

    // Okabe and Ito's first six colours stay distinct with colour blindness; the rest rely on their marker's shape.
    private static readonly Color[] Hues =
        Color.FromHex(
            ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b", "#98a200", "#c2185b"]);

    private static readonly (MarkerShape Filled, MarkerShape Hollow, float Size)[] Shapes =
    [
        (MarkerShape.FilledCircle, MarkerShape.OpenCircle, 9),
        (MarkerShape.FilledSquare, MarkerShape.OpenSquare, 8),
        (MarkerShape.FilledDiamond, MarkerShape.OpenDiamond, 11),
    ];

    public static int Height(Chart chart) => chart.Rows.Count > 0
        ? AboveAxes + RowHeight * chart.Rows.Count + BelowAxes
        : PlotHeight + LegendLine * chart.Series.DistinctBy(series => series.Name).Count();

    public static byte[] Png(Chart chart)
    {
        const int Density = 3;
        using var plot = Draw(chart);
        plot.ScaleFactor = Density;
        return plot.GetImageBytes(Width * Density, Height(chart) * Density, ImageFormat.Png);
    }

    /// <summary>Without its title, which a paper has in the caption.</summary>
    public static byte[] ToPdf(Chart chart)
    {
        const int Cut = AboveAxes - AboveUntitled;
        using var plot = Draw(chart with { Title = "" });
        return Pdf.Of(Width, Height(chart) - Cut, canvas =>
        {
            canvas.Translate(0, -Cut);
            plot.Render(canvas, Width, Height(chart));
        });
    }

    public static Plot Draw(Chart chart)
    {
        var plot = new Plot();
        foreach (var series in chart.Series)
        {
            Add(plot, chart, series);
        }

        string[] titleLines = chart.Title.Length > LongestTitle ? chart.Title.Split(": ", 2) : [chart.Title];
        plot.Title(string.Join('\n', titleLines.Select(line => Shortened(line))), size: 12.5f);
        plot.Axes.Title.Label.ForeColor = Ink;
        plot.Axes.Margins(0.06, 0.14);
        plot.Axes.AutoScale();
        Style(plot.Axes.Bottom, chart.X);
        Style(plot.Axes.Left, chart.Y);
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Grid.MajorLineColor = new("#e9ecf1");
        if (chart.Rows.Count > 0)
        {
            NameRows(plot, chart);
        }
        else
        {
            AddLegend(plot, chart);
        }

        plot.Font.Set(Typeface.Family);
        plot.Axes.Title.Label.Font = null;
        plot.Axes.Title.Label.Bold = true;
        return plot;
    }

    /// <summary>The points that the axes can show, with their places on them.</summary>
    public static IEnumerable<(ChartPoint Point, Coordinates At)> Placed(Chart chart, Series series) => series.Points
        .Select(point => (Point: point, At: new Coordinates(chart.X.Position(point.X), chart.Y.Position(point.Y))))
        .Where(placed => placed.At.AreReal);

    private static void AddLegend(Plot plot, Chart chart)
    {
        plot.Layout.Fixed(new PixelPadding(left: 62, right: 24, bottom: Height(chart) - PlotHeight + BelowAxes, top: AboveAxes));
        plot.ShowLegend(chart.Series.DistinctBy(series => series.Name).Select(Entry), Alignment.LowerLeft);
        var legend = plot.Legend;
        (legend.FontSize, legend.FontColor, legend.InterItemPadding, legend.Padding) = (12, Ink, new(1.5f), new(0));
        legend.BackgroundColor = legend.OutlineColor = legend.ShadowColor = Colors.Transparent;
        legend.Margin = new(left: 0, right: 0, bottom: -(Height(chart) - PlotHeight + 52), top: 0);
    }

    // A name stands above its row's dots, where it has the plot's whole width.
    private static void NameRows(Plot plot, Chart chart)
    {
        const double Top = 0.68, TextLevel = 0.45;
        plot.Layout.Fixed(new PixelPadding(left: 16, right: 16, bottom: BelowAxes, top: AboveAxes));
        plot.Axes.SetLimitsY(Top - chart.Rows.Count, Top);
        plot.Axes.Left.TickGenerator = new NumericManual();
        plot.Axes.Left.FrameLineStyle.Width = 0;
        foreach (var (row, (name, note)) in chart.Rows.Index())
        {
            plot.Add.HorizontalLine(Top - row, width: 1, color: new("#d5dae2"));
            Write(Shortened(name, LongestTitle - 6), plot.Axes.Bottom.Min, Alignment.MiddleLeft, Ink);
            Write(note, plot.Axes.Bottom.Max, Alignment.MiddleRight, new("#5b6676"));

            void Write(string words, double x, Alignment alignment, Color colour)
            {
                var text = plot.Add.Text(words, x, TextLevel - row);
                (text.LabelFontSize, text.LabelFontColor, text.LabelAlignment, text.OffsetY) = (12, colour, alignment, TextDrop);
            }
        }
    }

    private static void Add(Plot plot, Chart chart, Series series)
    {
        var (placed, look) = (Placed(chart, series).ToList(), Entry(series));
        if (series.Line && placed.Count > 1)
        {
            var line = plot.Add.ScatterLine(placed.ConvertAll(point => point.At));
            (line.LineStyle, line.FillY, line.FillYColor) = (look.LineStyle, series.Filled, look.LineColor.WithAlpha(0.18));
        }

        foreach (var (point, at) in series.Markers || placed.Count == 1 ? placed : [])
        {
            if (point.Error > 0)
            {
                plot.Add.ErrorBar([at.X], [at.Y], [point.Error]).Color = look.MarkerColor.WithAlpha(0.6);
            }

            var shape = point.Hollow ? ShapeOf(series).Hollow : ShapeOf(series).Filled;
            var marker = plot.Add.Marker(at, shape, look.MarkerSize, look.MarkerColor);
            marker.LineWidth = point.Hollow ? 1.75f : 0;
        }
    }

    private static (MarkerShape Filled, MarkerShape Hollow, float Size) ShapeOf(Series series) =>
        Shapes[(Math.Max(0, series.Colour) + series.Variant) % Shapes.Length];

    private static LegendItem Entry(Series series)
    {
        // Past its last colour, the palette begins again, darker.
        var colour = (series.Colour == Series.Black ? Ink : Hues[series.Colour % Hues.Length])
            .MixedWith(Colors.Black, 1 - Math.Pow(1 - PalerStep, Math.Max(0, series.Colour) / Hues.Length))
            .MixedWith(Colors.White, Math.Max(series.Paleness, 0.8 - 0.8 * Math.Pow(1 - PalerStep, series.Variant)));
        return new()
        {
            LabelText = Shortened(series.Name),
            LabelOffsetY = TextDrop,
            LineColor = colour,
            LineWidth = series.Line ? 1.75f : 0,
            MarkerShape = series.Markers ? ShapeOf(series).Filled : MarkerShape.None,
            MarkerSize = ShapeOf(series).Size,
            MarkerColor = colour,
        };
    }

    private static void Style(IAxis drawn, Axis axis)
    {
        if (axis.Range is var (least, most))
        {
            double margin = 0.04 * (axis.Position(most) - axis.Position(least));
            (drawn.Min, drawn.Max) = (axis.Position(least) - margin, axis.Position(most) + margin);
        }
        else if (drawn.Range.Span < axis.LeastSpan)
        {
            // Only percentages have a least span, and they end at 100.
            double top = Math.Clamp(drawn.Range.Center + axis.LeastSpan / 2, axis.LeastSpan - 0.4, 100.4);
            (drawn.Min, drawn.Max) = (top - axis.LeastSpan, top);
        }

        static string Text(double value) => Invariant($"{Math.Round(value, 12):G6}");
        drawn.TickGenerator = axis.Ticks is { } ticks
            ? new NumericManual([.. ticks.Select(axis.Position)], [.. ticks.Select(Text)])
            : new NumericAutomatic
            {
                IntegerTicksOnly = axis.Logarithmic,
                LabelFormatter = position => Text(axis.Logarithmic ? Math.Pow(10, position) : position),
                MinimumTickSpacing = drawn is IXAxis ? 60 : 32,
            };
        (drawn.Label.Text, drawn.Label.FontSize, drawn.Label.Bold, drawn.Label.ForeColor) =
            (Shortened(axis.Title), 13, false, Ink);
        (drawn.TickLabelStyle.FontSize, drawn.TickLabelStyle.ForeColor) = (12, Ink);
        drawn.FrameLineStyle.Color = drawn.MajorTickStyle.Color = Muted;
        drawn.TickLabelStyle.OffsetY = TextDrop;
        drawn.MinorTickStyle.Length = 0;
    }

    // The end is kept too, since that is where long names tend to differ.
    private static string Shortened(string text, int longest = LongestName) =>
        PlainText.OneLine(text).EnumerateRunes().ToArray() is var letters && letters.Length > longest
        ? $"{string.Concat(letters[..(longest / 2)])}…{string.Concat(letters[^(longest / 2)..])}"
        : PlainText.OneLine(text);
}
