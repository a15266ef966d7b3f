using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace UPure.Reporting;

/// <summary>A piece of HTML. In <c>Markup.Of($"…")</c> every value that is not itself markup is escaped.</summary>
public readonly record struct Markup(string Html)
{
    public static Markup Of(Template template) => new(template.Result);

    private static Markup Join(IEnumerable<Markup> parts) => new(string.Concat(parts.Select(part => part.Html)));

    public static Markup Definitions(IEnumerable<(string Term, string Text)> entries) =>
        Of($"<dl>{entries.Select(entry => Of($"<dt>{entry.Term}</dt><dd>{entry.Text}</dd>"))}</dl>");

    [InterpolatedStringHandler]
    public readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder html = new(literalLength + 16 * formattedCount);

        public string Result => html.ToString();

        public void AppendLiteral(string literal) => html.Append(literal);

        public void AppendFormatted<T>(T value, string? format = null) => html.Append(value switch
        {
            Markup markup => markup.Html,
            IEnumerable<Markup> parts => Join(parts).Html,
            IFormattable number => WebUtility.HtmlEncode(number.ToString(format, CultureInfo.InvariantCulture)),
            _ => WebUtility.HtmlEncode(value?.ToString()),
        });
    }
}
