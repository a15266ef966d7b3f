namespace UPure.Experiments;

/// <summary>Turns the parser's complaint into the likely cause and its remedy.</summary>
internal static class SyntaxFaults
{
    public static Problem Explain(Place place, string complaint)
    {
        string remedy = complaint switch
        {
            _ when Mentions("escape") || Mentions("hexadecimal") =>
                "a backslash in double quotes starts an escape, so use single quotes or /",
            _ when Mentions("flow") => "close each [ and {, put commas between their items, and quote a ${NAME} inside them",
            _ when Mentions("quoted") => "close the quotation mark",
            _ when Mentions("cannot start") => "put the value in quotes",
            _ => "check the indentation here and on the line above, and that a space follows each colon",
        };
        return new(place, $"this is not valid YAML ({complaint.TrimEnd('.')}); {remedy}");

        bool Mentions(string word) => complaint.Contains(word, StringComparison.Ordinal);
    }

    /// <summary>The first tab or trace of pasting from a web page. The parser would blame another line, or none.</summary>
    public static Problem? FindStrayCharacter(string text, Origin origin)
    {
        int number = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            number++;
            if (line.TrimStart() is [not '#', ..] && Inspect(line) is (var column and >= 0, var message))
            {
                return new(new(origin, number, column + 1), message);
            }
        }

        return null;
    }

    private static (int Column, string Message) Inspect(ReadOnlySpan<char> line)
    {
        int start = line.IndexOfAnyExcept(' '), colon = line.IndexOf(':');
        return line[start..] switch
        {
            ['\t', ..] => (start, "the indentation holds a tab; indent with plain spaces"),
            [var first, ..] when char.IsWhiteSpace(first) =>
                (start, "the indentation holds a no-break space; indent with plain spaces"),
            ['`', '`', '`', ..] => (start, "this line is Markdown's fence around the YAML; remove it"),
            _ when colon >= 0 && line[colon..] is [_, '\u00A0', ..] =>
                (colon + 1, "a no-break space follows the colon; type a plain space there"),
            _ => (-1, ""),
        };
    }
}
