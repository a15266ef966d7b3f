using SkiaSharp;

namespace UPure.Reporting;

/// <summary>One vector page with its fonts embedded, cut to the figure's size, for <c>\includegraphics</c>.</summary>
internal static class Pdf
{
    public static byte[] Of(float width, float height, Action<SKCanvas> draw)
    {
        using var file = new MemoryStream();
        using (var document = SKDocument.CreatePdf(file))
        {
            draw(document.BeginPage(width, height));
            document.EndPage();
            document.Close();
        }

        return file.ToArray();
    }
}
