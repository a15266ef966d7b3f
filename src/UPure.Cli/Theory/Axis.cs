using System.CommandLine;
using System.Globalization;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Theory;

namespace UPure.Cli;

/// <summary>An option that takes numbers and ranges, written FROM..TO or FROM..TO:STEP.</summary>
internal sealed class Axis : Option<string[]>
{
    private const int MaxPoints = 100_000, MaxSide = 10_000;
    private const double MaxNumber = 1e9;

    public Axis(string name, string description, params string[] defaults)
        : base(name)
    {
        Description = description;
        HelpName = "VALUES";
        AllowMultipleArgumentsPerToken = true;
        Arity = ArgumentArity.OneOrMore;
        DefaultValueFactory = defaults is [] ? null : _ => defaults;
    }

    public static T[] Limited<T>(IEnumerable<T> points) => points.Take(MaxPoints + 1).ToArray() is { Length: <= MaxPoints } all
        ? all
        : throw new InputException($"That is more than the limit of {MaxPoints} points. Give fewer values, or a larger step.");

    public static Cell CellOf(double input) => Cell.Of(input, "G10");

    public bool IsGiven(ParseResult arguments) => arguments.GetResult(this) is { Implicit: false };

    public double[] Numbers(ParseResult arguments, double most = MaxNumber) =>
        Limited(Words(arguments).SelectMany(word => Expand(word, 0, most, whole: false)));

    public int[] Integers(ParseResult arguments, int least) =>
        Limited(Words(arguments).SelectMany(word => Expand(word, least, MaxNumber, whole: true)).Select(number => (int)number));

    /// <summary>Each value is the side of a square, or HEIGHTxWIDTH.</summary>
    public Extent[] Extents(ParseResult arguments) => Limited(Words(arguments).SelectMany(ExtentsOf));

    private string[] Words(ParseResult arguments) => arguments.GetValue(this) ?? [];

    private IEnumerable<Extent> ExtentsOf(string word) => word.Split('x', 'X', '×') is [var height, var width]
        ? from rows in Sides(height) from columns in Sides(width) select new Extent(rows, columns)
        : Sides(word).Select(Extent.Square);

    private IEnumerable<int> Sides(string word) => Expand(word, 1, MaxSide, whole: true).Select(side => (int)side);

    private IEnumerable<double> Expand(string word, double least, double most, bool whole)
    {
        if (word.Split("..") is not [var first, var rest])
        {
            return [Number(word, least)];
        }

        string[] ends = rest.Split(':', 2);
        double from = Number(first, least), to = Number(ends[0], least), step = ends is [_, var stated] ? Number(stated, 0) : 1;
        if (ends is [_] && !double.IsInteger(to - from))
        {
            throw new InputException($"{Name} {word}: this range needs a step other than 1, as in 0..1:0.25.");
        }

        if (to < from || step == 0)
        {
            throw new InputException($"{Name} {word}: a range runs upward, by a step above 0, as in 0..1:0.25.");
        }

        // The slack and the rounding keep 0..0.3:0.1 from ending at 0.2 or at 0.30000000000000004.
        int count = (int)Math.Min(MaxPoints, (to - from) / step + 1e-9) + 1;
        return Enumerable.Range(0, count).Select(
            index => Math.Min(to, double.Parse($"{from + index * step:G15}", CultureInfo.CurrentCulture)));

        double Number(string text, double minimum) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && number >= minimum && number <= most && (!whole || double.IsInteger(number))
                ? number
                : throw new InputException(
                    $"{Name}: '{text}' is not a {(whole ? "whole " : "")}number from {minimum} to {most}." +
                    (text.Contains(',') ? " Write decimals with a point, and put spaces between values." : ""));
    }
}
