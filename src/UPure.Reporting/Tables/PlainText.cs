using System.Globalization;
using System.Text;
using Wcwidth;

namespace UPure.Reporting;

/// <summary>Text measured in a terminal's columns.</summary>
internal static class PlainText
{
    /// <summary>Without line breaks, and without the characters that could steer a terminal or that XML forbids.</summary>
    public static string OneLine(string? text) => text is null ? ""
        : !text.AsSpan().ContainsAnyExceptInRange(' ', '~') ? text
        : string.Concat(text.ReplaceLineEndings(" ")
            .Select(letter => letter == '\t' ? ' ' : char.IsControl(letter) || letter >= '\uFFFE' ? '?' : letter));

    public static int Width(string text) =>
        Ascii.IsValid(text)
            ? text.Length
            : text.EnumerateRunes().Sum(letter => Math.Max(0, UnicodeCalculator.GetWidth(letter.Value)));

    public static string Pad(string text, int width, bool right)
    {
        string padding = new(' ', Math.Max(0, width - Width(text)));
        return right ? padding + text : text + padding;
    }

    /// <summary>Breaks at spaces. A word that is longer than a line breaks after a dot, slash or hyphen if it can.</summary>
    public static List<string> Wrap(string text, int width)
    {
        List<string> lines = [];
        while (Width(text) > width)
        {
            int fits = StringInfo.GetNextTextElementLength(text);
            while (fits < text.Length && fits + StringInfo.GetNextTextElementLength(text, fits) is var next
                && Width(text[..next]) <= width)
            {
                fits = next;
            }

            int end = fits < text.Length && text.LastIndexOf(' ', fits) is > 0 and var space ? space
                : text.AsSpan(0, fits).LastIndexOfAny("./-") is > 0 and var mark ? mark + 1
                : fits;
            lines.Add(text[..end]);
            text = text[end..].TrimStart();
        }

        lines.Add(text);
        return lines;
    }
}
