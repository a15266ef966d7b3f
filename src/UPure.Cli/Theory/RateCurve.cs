using System.CommandLine;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Theory;

namespace UPure.Cli;

internal static class RateCurve
{
    private static readonly Axis Sigma =
        new("--sigma", "The source's standard deviation; 10 gives the paper's rates") { Required = true };
    private static readonly Axis Distortion = new("--distortion", "D, the mean squared error");
    private static readonly Axis Perception = new("--perception", "P, the squared Wasserstein-2 distance");

    public static Option[] Options => [Sigma, Distortion, Perception];

    public static Table Of(ParseResult arguments)
    {
        double[] sigmas = Sigma.Numbers(arguments);
        double[] distortions = Distortion.Numbers(arguments), perceptions = Perception.Numbers(arguments);
        return (distortions, perceptions) switch
        {
            ([], []) => new(
                ["strategy", "sigma", "paper_distortion", "paper_perception", "rate"],
                Axis.Limited<Cell[]>(
                    from sigma in sigmas
                    from paper in PaperFigures.Strategies
                    select (Cell[])[paper.Strategy, .. Row(sigma, paper.Distortion, paper.Perception)])),
            ([], _) or (_, []) =>
                throw new InputException("Give both --distortion and --perception, or neither for the paper's values."),
            _ => new(
                ["sigma", "distortion", "perception", "rate"],
                Axis.Limited(from sigma in sigmas from p in perceptions from d in distortions select Row(sigma, d, p))),
        };
    }

    private static Cell[] Row(double sigma, double distortion, double perception)
    {
        double rate = RateDistortion.Rate(sigma, distortion, perception);
        Cell result = double.IsFinite(rate) ? Cell.Of(rate, "F2") : new("inf", rate);
        return [Axis.CellOf(sigma), Axis.CellOf(distortion), Axis.CellOf(perception), result];
    }
}
