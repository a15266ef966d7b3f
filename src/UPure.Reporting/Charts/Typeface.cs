using SkiaSharp;

namespace UPure.Reporting;

/// <summary>The font of plots and panels.</summary>
public static class Typeface
{
    // The first three have the same widths, so that an SVG made on one system looks right on another.
    private static readonly string[] Preferred = ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans", "Noto Sans"];

    // With no font, Skia lists one family that has no name and no letters.
    private static readonly string[] Installed = [.. SKFontManager.Default.FontFamilies.Where(name => name.Length > 0)];

    /// <summary>False on a machine with no font at all, where plots have no text.</summary>
    public static bool IsInstalled => Installed.Length > 0;

    /// <summary>For CSS: the family, then those with letters about as wide.</summary>
    internal static string Fallbacks => $"'{Family}', {(Family == "DejaVu Sans" ? "Verdana, " : "")}Arial, Helvetica, sans-serif";

    internal static string Family { get; } =
        Preferred.Intersect(Installed).Concat(Installed).FirstOrDefault(Preferred[0]);
}
