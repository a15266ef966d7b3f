using SkiaSharp;

namespace UPure.Reporting;

/// <summary>Draws a sample panel: a column for each point of the way, a row for each sample, and the DCT spectra last.</summary>
public static class PanelImage
{
    private const int LeastSide = 96;
    private const int Gap = 8;
    private const int Margin = 24;
    private static readonly ScottPlot.Colormaps.Magma Heat = new();

    /// <summary>
    /// The whole panel with its headings. Small images are enlarged by whole pixels, which keeps a lattice visible.
    /// </summary>
    public static byte[] Png(SamplePanel panel)
    {
        int zoom = (LeastSide + panel.Width - 1) / panel.Width;
        int rows = panel.Columns.Select(column => column.Images.Count).DefaultIfEmpty().Max() + 1;
        var (width, height) = (panel.Width * zoom, panel.Height * zoom);
        using var bitmap = new SKBitmap(Margin + panel.Columns.Count * (width + Gap), Margin + rows * (height + Gap));
        using var canvas = new SKCanvas(bitmap);
        using var typeface = SKTypeface.FromFamilyName(Typeface.Family);
        using var font = new SKFont(typeface, 13);
        using var ink = new SKPaint { IsAntialias = true };
        canvas.Clear(SKColors.White);
        foreach (var (index, column) in panel.Columns.Index())
        {
            int left = Margin + index * (width + Gap);
            canvas.DrawText(Heading(panel, column), left + width / 2f, Margin - Gap, SKTextAlign.Center, font, ink);
            foreach (var (row, planes) in column.Images.Index().Append((rows - 1, Coloured(column.Spectrum))))
            {
                using var tile = Tile(panel, planes);
                canvas.DrawImage(tile, SKRect.Create(left, Margin + row * (height + Gap), width, height),
                    new SKSamplingOptions(SKFilterMode.Nearest));
            }
        }

        canvas.RotateDegrees(-90);
        canvas.DrawText("DCT", Gap + height / 2f - bitmap.Height, Margin - Gap, SKTextAlign.Center, font, ink);
        using var encoded = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        return encoded.ToArray();
    }

    /// <summary>Where the job poisoned nothing, a pool of the user's may still not be clean.</summary>
    internal static string Heading(SamplePanel panel, PanelColumn column) => column.Name switch
    {
        "trigger" or "residual" => $"{column.Name} ×4",
        "clean" when panel.Columns.All(other => other.Name != "poisoned") => "as given",
        var name => name,
    };

    /// <summary>One grey or colour image at its own size.</summary>
    internal static byte[] TilePng(SamplePanel panel, byte[] planes)
    {
        using var tile = Tile(panel, planes);
        using var encoded = tile.Encode(SKEncodedImageFormat.Png, 100);
        return encoded.ToArray();
    }

    /// <summary>A spectrum as three planes, from black through red to pale yellow.</summary>
    internal static byte[] Coloured(byte[] spectrum)
    {
        var colours = Array.ConvertAll(spectrum, level => Heat.GetColor(level / 255.0));
        return [.. colours.Select(heat => heat.R), .. colours.Select(heat => heat.G), .. colours.Select(heat => heat.B)];
    }

    private static SKImage Tile(SamplePanel panel, byte[] planes)
    {
        int area = panel.Height * panel.Width;
        int stride = planes.Length == area ? 0 : area;
        using var bitmap = new SKBitmap(panel.Width, panel.Height, isOpaque: true);
        bitmap.Pixels = [.. Enumerable.Range(0, area)
            .Select(pixel => new SKColor(planes[pixel], planes[pixel + stride], planes[pixel + 2 * stride]))];
        return SKImage.FromBitmap(bitmap);
    }
}
