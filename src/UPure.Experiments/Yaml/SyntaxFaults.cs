namespace UPure.Experiments;

/// <summary>Turns the parser's complaint into the likely cause and its remedy.</summary>
internal static class SyntaxFaults
{
    public static Problem Explain(Place place, string complaint)
    {
        string remedy = complaint switch
        {
            _ when Mentions("escape") || Mentions("hexadecimal") => "a backslash in double quotes starts an escape, so use single quotes or /",
            _ when Mentions("flow") => "close each [ and {, and put commas between their items",
            _ when Mentions("quoted") => "close the quotation mark",
            _ when Mentions("cannot start") => "put the value in quotes",
            _ => "check the indentation here and on the line above, and that a space follows each colon",
        };
        return new(place, $"this is not valid YAML ({complaint.TrimEnd('.')}); {remedy}");

        bool Mentions(string word) => complaint.Contains(word, StringComparison.Ordinal);
    }

    /// <summary>The first line whose indentation holds something other than spaces. The parser would blame another line, or none.</summary>
    public static Problem? BadIndentation(string text, Place place)
    {
        int number = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            number++;
            int column = line.IndexOfAnyExcept(' ');
            if (line.TrimStart() is [not '#', ..] && char.IsWhiteSpace(line[column]))
            {
                string what = line[column] == '\t' ? "a tab" : "a no-break space";
                return new(place with { Line = number, Column = column + 1 }, $"the indentation holds {what}; indent with plain spaces");
            }
        }

        return null;
    }
}
