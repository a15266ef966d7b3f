using System.Globalization;
using System.Text.RegularExpressions;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>Reads Hydra's sweeps on the command line as lists: <c>a,b</c>, <c>choice(a,b)</c> and <c>range(0,5)</c>.</summary>
internal sealed partial class HydraSweeps(PluginCatalog catalog, Problems problems)
{
    /// <summary>Sweeps that may have been meant as one number.</summary>
    public List<Problem> Doubts { get; } = [];

    [GeneratedRegex(@"^(range|choice|interval|glob|sort|shuffle|tag|int|float)\s*\((.*)\)$")]
    private static partial Regex Function { get; }

    /// <summary>Our spelling of a sweep that stands where none is read; null if the text is no sweep.</summary>
    public static string? AdviceOn(string text) => Function.IsMatch(text)
        ? $"{Names.Quote(text)} is not read as a sweep; write its values as a list"
            + (ValuesOf(text) is [_, ..] values ? $": [{Names.List(values)}]" : ", such as [1, 2, 3]")
        : null;

    public Argument Read(Argument argument)
    {
        if (argument.Value is not Scalar { IsPlain: true, Text: var text, Place: var place })
        {
            return argument;
        }

        var values = Function.IsMatch(text) ? ValuesOf(text) : CommaSeparated(argument.Key, text);
        if (values is [] or { Count: > Limits.Jobs })
        {
            problems.Add(
                place, $"this sweep has {(values.Count == 0 ? "no" : $"more than {Limits.Jobs}")} values; change its ends");
            return argument with { Value = new Scalar(place, "null", plain: true) };
        }

        return values is null
            ? argument
            : argument with { Value = new Sequence(place, [.. values.Select(value => new Scalar(place, value, plain: true))]) };
    }

    private static List<string>? ValuesOf(string sweep)
    {
        var call = Function.Match(sweep);
        string[] parts = call.Groups[2].Value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return call.Groups[1].Value switch
        {
            "choice" => [.. parts.Select(part => part.Trim('\'', '"'))],
            "range" => Range([.. parts.Select(Numbers.Parse)]),
            _ => null,
        };
    }

    // In decimal, so that three steps of 0.1 are 0.3.
    private static List<string>? Range(double?[] ends)
    {
        if (ends.Length is 0 or > 3 || !ends.All(end => end is > -1e15 and < 1e15))
        {
            return null;
        }

        decimal[] given = [.. ends.Select(end => (decimal)end!.Value)];
        var (start, stop, step) =
            (given.Length > 1 ? given[0] : 0, given[given.Length > 1 ? 1 : 0], given.Length > 2 ? given[2] : 1);
        return
        [
            .. Enumerable.Range(0, Limits.Jobs + 1).Select(index => start + index * step)
                .TakeWhile(value => Math.Sign(stop - value) * Math.Sign(step) > 0)
                .Select(value => value.ToString("0.###############", CultureInfo.InvariantCulture)),
        ];
    }

    /// <summary>A text or a path may hold a comma, and in <c>0,5</c> or <c>200,000</c> it may belong to the number.</summary>
    private List<string>? CommaSeparated(Key key, string text)
    {
        string[] parts = text.Split(',', StringSplitOptions.TrimEntries);
        if (parts.Length == 1 || parts.Contains(""))
        {
            return null;
        }

        var types = catalog.All.SelectMany(catalog.OptionsOf).Concat(Slot.OfJob.SelectMany(slot => slot.Options))
            .Where(option => Names.Fold(option.Name) == Key.LastOf(key.Folded))
            .SelectMany(option => TypesOf(option, parts)).ToHashSet();
        bool mayBeDecimal = parts is [var whole, var fraction] && IsDigits(whole) && IsDigits(fraction) && !whole.EndsWith('%')
            && (types.SetEquals([OptionType.Number]) || (types.Contains(OptionType.Number) && whole == "0"));
        if (types.Overlaps([OptionType.Text, OptionType.Path]) || mayBeDecimal
            || parts.Skip(1).Any(part => part is ['0', >= '0' and <= '9', ..]))
        {
            return null;
        }

        if (parts.All(IsDigits) && parts[0] is { Length: <= 3 } and not "0" && parts.Skip(1).All(part => part.Length == 3))
        {
            Doubts.Add(new(key.Place, $"this is a sweep over {Names.List(parts)}; a single number is written without commas"));
        }

        return [.. parts];
    }

    private static bool IsDigits(string part) => part.TrimStart('-').TrimEnd('%').All(char.IsAsciiDigit);

    // Two options of the host are texts only because they take words as well as numbers.
    private static OptionType[] TypesOf(OptionDescriptor option, string[] parts) =>
        option == SplitOptions.LabelsOption ? [OptionType.Integer, OptionType.Number]
        : option.Name == "target" && PoisonOptions.Descriptors.Contains(option) && parts.All(IsDigits) ? [OptionType.Integer]
        : [option.Type];
}
