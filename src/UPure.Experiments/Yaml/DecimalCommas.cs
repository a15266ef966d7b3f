namespace UPure.Experiments;

/// <summary>Inside brackets, YAML reads <c>0,05</c> as two values. This finds where one number was meant.</summary>
internal static class DecimalCommas
{
    /// <summary>The two values as written, if they are digits with nothing but a comma between them.</summary>
    public static string? Join(Node? before, Node after) =>
        before is Scalar { Text: [.., >= '0' and <= '9'] } left
        && after is Scalar { Text: [>= '0' and <= '9', ..] } right
        && right.Place == left.Place with { Column = left.Place.Column + left.Text.Length + 1 }
        && left.Text.TrimStart('-').All(char.IsAsciiDigit)
        && !right.Text.Contains('.')
            ? $"{left.Text},{right.Text}"
            : null;

    /// <summary><c>[1,2,4]</c> is a list of three. <c>[0,05]</c> and <c>[0,5, 1,5]</c> are suspect.</summary>
    public static void Mark(IReadOnlyList<Node> items)
    {
        string?[] joined = [.. items.Skip(1).Select((item, index) => Join(items[index], item))];
        bool spacedElsewhere = items.Skip(1).Where((item, index) => items[index] is Scalar left
            && item.Place != left.Place with { Column = left.Place.Column + left.Text.Length + 1 }).Any();
        for (int index = 0; index < joined.Length; index++)
        {
            if (joined[index] is { } number
                && items[index + 1] is Scalar right
                && (spacedElsewhere || right.Text is ['0', _, ..]))
            {
                right.WithComma = number;
            }
        }
    }
}
