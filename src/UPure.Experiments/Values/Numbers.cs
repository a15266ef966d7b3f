using System.Globalization;

namespace UPure.Experiments;

/// <summary>Numbers as people write them, the same in every locale.</summary>
internal static class Numbers
{
    /// <summary>Takes <c>1e-3</c>, <c>200_000</c> and <c>0.2%</c>. Null if the text is no finite number.</summary>
    public static double? Parse(string text)
    {
        string digits = text.Trim().Replace("_", "").Replace('\u2212', '-');
        if (digits is [.. var percent, '%'])
        {
            // In decimal, so that 0.7% is exactly the double that 0.007 is.
            digits = decimal.TryParse(percent.Trim(), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal share)
                ? (share / 100).ToString(CultureInfo.InvariantCulture)
                : "";
        }

        // Adding 0 turns -0 into 0.
        bool parsed = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return parsed && double.IsFinite(number) ? number + 0.0 : null;
    }

    /// <summary>Whether this is a thousand where the point groups digits, as in <c>1.000</c>.</summary>
    public static bool LooksGrouped(string text) =>
        text.Split('.') is [{ Length: >= 1 and <= 3 } and [not '0', ..], { Length: 3 } tail] && tail.All(char.IsAsciiDigit);

    public static string CommaFault(string text)
    {
        string[] parts = text.Split(',', StringSplitOptions.TrimEntries);
        string remedy = parts switch
        {
            [not "0", ['0', _, _], ..] => $"write {string.Join('_', parts)}",
            [not "0", .. var groups] when groups.All(group => group.Length == 3) =>
                $"write [{Names.List(parts)}] for a job with each value, or {string.Join('_', parts)} for one number",
            [_, ['0', _, ..]] => $"write {string.Join('.', parts)}",
            [_, _] => $"write {string.Join('.', parts)} for one value, or [{string.Join(", ", parts)}] for two",
            _ => $"write [{Names.List(parts)}] for several values",
        };
        return $"the number {Names.Quote(text)} has a comma; {remedy}";
    }

    public static string Format(object value) =>
        value is bool flag ? (flag ? "true" : "false") : Convert.ToString(value, CultureInfo.InvariantCulture)!;
}
