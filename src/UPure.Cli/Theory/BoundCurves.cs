using System.CommandLine;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Theory;

namespace UPure.Cli;

/// <summary>The paper's two lemmas and their product, at every combination of the options' values.</summary>
internal static class BoundCurves
{
    private static readonly Axis Image = new("--image", "The image's side, or HEIGHTxWIDTH", "32");
    private static readonly Axis Cutout = new("--cutout", "The cutout's side, or HEIGHTxWIDTH", "16");
    private static readonly Axis Trigger = new("--trigger", "The trigger's side, or HEIGHTxWIDTH", "8");
    private static readonly Axis Alpha = new("--alpha", "The covered pixels that break the trigger [default: from 1 to all]");
    private static readonly Axis N = new("--n", "The coefficients of an image", "16");
    private static readonly Axis M = new("--m", "The last low coefficient, counted from 0; the N-M-1 after it may change", "2");
    private static readonly Axis Q = new("--q", "The chance that a high coefficient changes", "0.5");
    private static readonly Axis EachQ = new("--each-q", "One chance for each high coefficient, in place of --n, --m and --q");
    private static readonly Axis Beta = new("--beta", "The changed coefficients that break the trigger [default: from 1 to all]");
    private static readonly string[] SingleColumns = ["image", "cutout", "trigger", "alpha"];
    private static readonly string[] RepetitiveColumns = ["n", "m", "q", "beta"];

    public static Option[] SingleOptions => [Image, Cutout, Trigger, Alpha];

    public static Option[] RepetitiveOptions => [N, M, Q, EachQ, Beta];

    public static Table Single(ParseResult arguments) => TableOf(SingleColumns, SinglePoints(arguments));

    public static Table Repetitive(ParseResult arguments) => TableOf(RepetitiveColumns, RepetitivePoints(arguments));

    public static Table Combined(ParseResult arguments) => TableOf(
        [.. SingleColumns, .. RepetitiveColumns, "single", "repetitive"],
        from repetitive in Axis.Limited(RepetitivePoints(arguments))
        from single in SinglePoints(arguments)
        select new Point(
            [.. single.Inputs, .. repetitive.Inputs, Cell.Of(single.Bound), Cell.Of(repetitive.Bound)],
            single.Bound * repetitive.Bound));

    private static Table TableOf(string[] inputs, IEnumerable<Point> points) =>
        new([.. inputs, "bound"], Axis.Limited(points.Select(point => (Cell[])[.. point.Inputs, Cell.Of(point.Bound)])));

    private static IEnumerable<Point> SinglePoints(ParseResult arguments) =>
        from image in Image.Extents(arguments)
        from cutout in Cutout.Extents(arguments)
        from trigger in Trigger.Extents(arguments)
        from alpha in GivenOrAll(Alpha, arguments, (int)trigger.Area)
        select SinglePoint(image, cutout, trigger, alpha);

    private static Point SinglePoint(Extent image, Extent cutout, Extent trigger, int alpha)
    {
        Require(image.Holds(cutout), $"--cutout {Name(cutout)} does not fit in --image {Name(image)}. Use a smaller cutout.");
        Require(cutout.Holds(trigger),
            $"Lemma 1 needs a cutout that can hide the trigger, and {Name(cutout)} cannot hide {Name(trigger)}.");
        Require(alpha <= trigger.Area, $"--alpha {alpha} is more than the {trigger.Area} pixels of --trigger {Name(trigger)}.");
        return new(
            [Name(image), Name(cutout), Name(trigger), Axis.CellOf(alpha)], TriggerFailure.Single(image, cutout, trigger, alpha));
    }

    private static IEnumerable<Point> RepetitivePoints(ParseResult arguments)
    {
        if (EachQ.Numbers(arguments, most: 1) is { Length: > 0 } chances)
        {
            Require(!new[] { N, M, Q }.Any(axis => axis.IsGiven(arguments)), "With --each-q, leave out --n, --m and --q.");
            Require(chances.Length <= 1024, "--each-q takes at most 1024 chances.");
            return GivenOrAll(Beta, arguments, chances.Length)
                .Select(beta => new Point(["", "", "", Axis.CellOf(beta)], TriggerFailure.Repetitive(chances, beta)));
        }

        return
            from n in N.Integers(arguments, least: 2)
            from m in M.Integers(arguments, least: 0)
            let high = m < n - 1
                ? n - m - 1
                : throw new InputException($"--m {m} leaves no high coefficient of --n {n}. Use at most {n - 2}.")
            from q in Q.Numbers(arguments, most: 1)
            from beta in GivenOrAll(Beta, arguments, high)
            select new Point(
                [Axis.CellOf(n), Axis.CellOf(m), Axis.CellOf(q), Axis.CellOf(beta)], TriggerFailure.Repetitive(high, q, beta));
    }

    private static IEnumerable<int> GivenOrAll(Axis axis, ParseResult arguments, int all) =>
        axis.IsGiven(arguments) ? axis.Integers(arguments, least: 1) : Enumerable.Range(1, all);

    private static string Name(Extent extent) => $"{extent.Height}x{extent.Width}";

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new InputException(message);
        }
    }

    private sealed record Point(Cell[] Inputs, double Bound);
}
