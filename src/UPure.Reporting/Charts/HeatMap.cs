using SkiaSharp;

namespace UPure.Reporting;

/// <summary>Draws the shaded columns of a table, beside the names of its rows.</summary>
internal static class HeatMap
{
    private const float TextSize = 12;
    private const float Line = 15;
    private const float RowHeight = 26;
    private const float Padding = 7;
    private const int HeadingLetters = 14;
    private const float StrongestTint = 0.85f;
    private static readonly SKColor Ink = SKColor.Parse("#1c2430");
    private static readonly SKColor Blank = SKColor.Parse("#f7f8fa");
    private static readonly SKColor Good = SKColor.Parse("#3d94c6");
    private static readonly SKColor Bad = SKColor.Parse("#d55e00");

    /// <summary>Each view that a grid of attacks and defenses has as a heat map.</summary>
    public static IEnumerable<(string Name, ResultsQuery Query)> Views(Grid grid) => grid
        .Present(Metric.Asr, Metric.Hijack, Metric.Ba, Metric.PoisonLeft, Metric.FilterAuroc, Metric.GuardTpr)
        .Select(metric => (metric.Heading, new ResultsQuery { Layout = ResultsLayout.Benchmark, Metrics = [metric.Name] }))
        .Prepend((Metric.Success.Heading, new() { Layout = ResultsLayout.Benchmark }));

    public static byte[] ToPdf(Table table)
    {
        using var typeface = SKTypeface.FromFamilyName(Typeface.Family);
        using var font = new SKFont(typeface, TextSize) { LinearMetrics = true, Subpixel = true };
        using var paint = new SKPaint { IsAntialias = true };
        int[] columns = [.. Enumerable.Range(0, table.KeyColumns), .. table.Shades.Keys.Order()];
        var headings =
            Array.ConvertAll(columns, column => PlainText.Wrap(PlainText.OneLine(table.Columns[column]), HeadingLetters));
        float[] widths =
        [
            .. columns.Select((column, place) => 2 * Padding + table.Rows.Select(row => PlainText.OneLine(row[column].Text))
                .Concat(headings[place]).Max(text => font.MeasureText(text))),
        ];
        Array.Fill(widths, widths.Skip(table.KeyColumns).DefaultIfEmpty().Max(), table.KeyColumns, table.Shades.Count);
        int letters = (int)(widths.Sum() / font.MeasureText("n"));
        var footnotes = table.Footnotes.SelectMany(note => PlainText.Wrap(PlainText.OneLine(LocalPaths.Hidden(note)), letters))
            .ToList();
        float top = Line * headings.Max(lines => lines.Count) + Padding, bottom = top + RowHeight * table.Rows.Count;

        return Pdf.Of(widths.Sum(), bottom + (footnotes.Count > 0 ? Line * footnotes.Count + Padding : 0), canvas =>
        {
            void Write(string text, float x, float baseline, SKTextAlign alignment)
            {
                paint.Color = Ink;
                canvas.DrawText(text, x, baseline, alignment, font, paint);
            }

            foreach (var (place, column) in columns.Index())
            {
                float left = widths[..place].Sum();
                bool shaded = table.Shades.TryGetValue(column, out int better);
                var (x, alignment) = shaded ? (left + widths[place] / 2, SKTextAlign.Center) : (left, SKTextAlign.Left);
                foreach (var (line, text) in headings[place].Index())
                {
                    Write(text, x, top - Padding - Line * (headings[place].Count - 1 - line), alignment);
                }

                foreach (var (row, cell) in table.Rows.Select(cells => cells[column]).Index())
                {
                    if (shaded && cell.Number is { } share && double.IsFinite(share))
                    {
                        paint.Color = Tint(better > 0 ? Good : Bad, StrongestTint * (float)Math.Clamp(share, 0, 1));
                        canvas.DrawRect(left + 1, top + row * RowHeight + 1, widths[place] - 2, RowHeight - 2, paint);
                    }

                    Write(PlainText.OneLine(cell.Text), x, top + (row + 0.5f) * RowHeight + TextSize / 3, alignment);
                }
            }

            footnotes.Index().ToList().ForEach(note => Write(note.Item, 0, bottom + Line * (note.Index + 1), SKTextAlign.Left));
        });
    }

    private static SKColor Tint(SKColor full, float share)
    {
        byte Mixed(byte from, byte to) => (byte)(from + (to - from) * share);
        return new(Mixed(Blank.Red, full.Red), Mixed(Blank.Green, full.Green), Mixed(Blank.Blue, full.Blue));
    }
}
