using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>Reads a scalar as the value of an option. The option's type decides, so quotes never change a meaning.</summary>
internal static class OptionValues
{
    private static readonly string[] Yes = ["true", "yes", "on"];
    private static readonly string[] No = ["false", "no", "off"];

    public static Reading Read(Scalar value, OptionDescriptor option, string folder)
    {
        if (value.IsNull)
        {
            return value.IsEmpty
                ? Reading.Refuse($"{option.Name} has no value; write one, or null for the default")
                : new(option.Default);
        }

        string text = value.Text.Trim();
        return option.Type switch
        {
            not (OptionType.Text or OptionType.Path) when HydraSweeps.AdviceOn(text) is { } advice => Reading.Refuse(advice),
            _ when option == SplitOptions.LabelsOption => ReadLabels(value),
            OptionType.IntegerOrAuto when Names.Fold(text) == "auto" => new("auto"),
            OptionType.Integer or OptionType.IntegerOrAuto or OptionType.Number => ReadNumber(value, option),
            OptionType.Boolean when Names.Find(text, Yes) is not null => new(true),
            OptionType.Boolean when Names.Find(text, No) is not null => new(false),
            OptionType.Boolean => Reading.Refuse($"{option.Name} cannot be {Names.Quote(text)}; write true or false"),
            OptionType.Choice when Names.Find(text, option.Choices) is { } choice => new(choice),
            OptionType.Choice =>
                Reading.Refuse($"{option.Name} cannot be {Names.Quote(text)}; {Names.Suggest(text, option.Choices)}"),
            OptionType.Path => Paths.Read(value, folder),
            _ => new(value.Text),
        };
    }

    private static Reading ReadLabels(Scalar value)
    {
        string text = value.Text.Trim();
        double? number = Numbers.Parse(text);
        bool isShare = number is not null && (text.EndsWith('%') || number is > 0 and < 1);
        if (Names.Fold(text) == SplitOptions.All || (isShare && number == 1))
        {
            return new(SplitOptions.All);
        }

        if (number is null ? !text.Contains(',') : isShare ? number is <= 0 or > 1 : !double.IsInteger(number.Value))
        {
            return Reading.Refuse(
                HydraSweeps.AdviceOn(text)
                ?? $"labels cannot be {Names.Quote(text)}; write a count, a share such as 10%, or all");
        }

        var (type, least) = isShare ? (OptionType.Number, 0) : (OptionType.Integer, 1);
        return ReadNumber(value, new() { Name = "labels", Type = type, Minimum = least });
    }

    private static Reading ReadNumber(Scalar value, OptionDescriptor option)
    {
        string text = value.Text.Trim();
        bool whole = option.Type != OptionType.Number;
        if (value.WithComma is { } joined && (!whole || text is ['0', _, ..]))
        {
            return Reading.Refuse(Numbers.CommaFault(joined));
        }

        if (text.Contains(',') && Numbers.Parse(text.Replace(",", "").Replace(" ", "")) is not null)
        {
            return Reading.Refuse(Numbers.CommaFault(text));
        }

        if (whole && Numbers.LooksGrouped(text))
        {
            return Reading.Refuse(
                $"{option.Name} is a whole number, and {text} can be read in two ways; write it without the point");
        }

        if (Numbers.Parse(text) is not { } number || (whole && (!double.IsInteger(number) || text.EndsWith('%'))))
        {
            string kind = !whole ? "a number" : option.Type == OptionType.Integer ? "a whole number" : "a whole number or auto";
            return Reading.Refuse($"{option.Name} cannot be {Names.Quote(text)}; write {kind}");
        }

        double minimum = Math.Max(option.Minimum ?? double.MinValue, whole ? int.MinValue : double.MinValue);
        double maximum = Math.Min(option.Maximum ?? double.MaxValue, whole ? int.MaxValue : double.MaxValue);
        if (number < minimum)
        {
            return Reading.Refuse($"{option.Name} cannot be as low as {text}; write at least {Numbers.Format(minimum)}");
        }

        if (number > maximum)
        {
            string percent = !whole && maximum == 1 && number <= 100 && !text.EndsWith('%')
                ? $", or {text}% if you mean percent"
                : "";
            return Reading.Refuse($"{option.Name} cannot be as high as {text}; write at most {Numbers.Format(maximum)}{percent}");
        }

        return whole ? new((int)number) : new(number);
    }
}
