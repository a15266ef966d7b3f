using System.CommandLine;
using System.Text.Json.Nodes;
using UPure.Reporting;

namespace UPure.Cli;

internal static class TheoryCommand
{
    public static Command Create() => new(
        "theory",
        "Compute the paper's formulas. Options take several values and ranges, such as 1 2 8..32:4, which give a curve.")
    {
        Formula(
            "rate",
            "The rate R(D, P) in bits; without D and P, at the values of the paper's table",
            RateCurve.Options,
            RateCurve.Of),
        Formula(
            "single",
            "Lemma 1: a lower bound on the chance that cutout breaks a single trigger",
            BoundCurves.SingleOptions,
            BoundCurves.Single),
        Formula(
            "repetitive",
            "Lemma 2: a lower bound on the chance that changed coefficients break a repeated trigger",
            BoundCurves.RepetitiveOptions,
            BoundCurves.Repetitive),
        Formula(
            "combined",
            "Theorem 1: the product of the two lemmas",
            [.. BoundCurves.SingleOptions, .. BoundCurves.RepetitiveOptions],
            BoundCurves.Combined),
    };

    private static Command Formula(string name, string description, Option[] options, Func<ParseResult, Table> compute)
    {
        var command = new Command(name, description);
        Array.ForEach([.. options, CommonOptions.Format], command.Options.Add);
        return command.Does(invocation =>
        {
            var table = compute(invocation.Arguments);
            var format = invocation.Arguments.GetValue(CommonOptions.Format);
            if (format == TableFormat.Json && table.Rows is [[.., var result]])
            {
                // JSON has no infinity.
                JsonNode? value = result.Number is { } number && double.IsFinite(number) ? number : null;
                invocation.Output.WriteLine(new JsonObject { [table.Columns[^1]] = value }.ToJsonString());
            }
            else
            {
                TableWriter.Write(table, format, invocation.Output);
            }

            return ExitCode.Done;
        });
    }
}
