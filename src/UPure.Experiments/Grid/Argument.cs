namespace UPure.Experiments;

/// <summary>A <c>key=value</c> on the command line.</summary>
internal sealed record Argument(Key Key, Node Value)
{
    /// <summary>A later argument wins over an earlier one, and all win over the file.</summary>
    public int Rank => Ranks.FirstArgument + Key.Place.Origin.Argument;

    /// <param name="arguments">As typed.</param>
    /// <param name="parent">A key that all of them stand below.</param>
    /// <param name="problems">Where mistakes go.</param>
    public static List<Argument> Parse(IReadOnlyList<string> arguments, string? parent, Problems problems)
    {
        var parsed = new List<Argument>();
        foreach (var (index, text) in arguments.Index())
        {
            var place = new Place(new($"argument {Names.Quote(text)}", Environment.CurrentDirectory, index + 1));
            if (text is ['~', .. var removed])
            {
                problems.Add(place, $"a key is put back to its default with null; write {removed.Split('=')[0]}=null");
                continue;
            }

            // Hydra marks a key that the file lacks with +.
            if (text.TrimStart('+').Split('=', 2, StringSplitOptions.TrimEntries)
                is not [{ Length: > 0 } key, { Length: > 0 } value])
            {
                problems.Add(place, "a key and a value are expected; write key=value, in quotes if it holds spaces");
                continue;
            }

            if (value[0] is '[' or '{' && value[^1] is not (']' or '}'))
            {
                problems.Add(
                    place, "the bracket is not closed; put the whole key=value in quotes, or the shell splits it at spaces");
                continue;
            }

            // Anything but a list, a mapping or a quoted text is taken as it stands, so a path may hold # or a colon.
            var node = value[0] is '[' or '{' or '"' or '\''
                ? new YamlReader(value, place.Origin, problems).Read()!
                : new Scalar(place, value, plain: true);
            parsed.Add(new(Key.Of(parent is null ? null : new(parent, place), new(place, key, plain: true)), node));
        }

        return parsed;
    }
}
