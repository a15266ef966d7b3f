using SkiaSharp;

namespace UPure.Reporting;

/// <summary>The font of plots and panels.</summary>
public static class Typeface
{
    // The first three have the same widths, so that an SVG made on one system looks right on another.
    private static readonly string[] Preferred = ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans", "Noto Sans"];

    /// <summary>False on a machine with no font at all, where plots have no text.</summary>
    public static bool IsInstalled => SKFontManager.Default.FontFamilyCount > 0;

    /// <summary>For CSS: the family, then those with letters about as wide.</summary>
    internal static string Fallbacks => $"'{Family}', {(Family == "DejaVu Sans" ? "Verdana, " : "")}Arial, Helvetica, sans-serif";

    internal static string Family { get; } =
        Preferred.Intersect(SKFontManager.Default.FontFamilies).Concat(SKFontManager.Default.FontFamilies)
            .FirstOrDefault(Preferred[0]);
}
