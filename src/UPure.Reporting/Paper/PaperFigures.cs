namespace UPure.Reporting;

/// <summary>What the UPure paper reports (Lee et al., WACV 2025, arXiv:2407.10180). None of it was measured here.</summary>
public static class PaperFigures
{
    /// <summary>The σ that reproduces the paper's three rates; it does not state one.</summary>
    public const double RateSigma = 10;

    private static readonly string[] Defenses =
        ["none", "fine-tuning", "fine-pruning", "nad", "i-bau", "depud", "add-perturbation"];

    // BA and ASR in percent against the lattice, for each of the defenses above.
    private static readonly Dictionary<(string Dataset, string Algorithm), (double, double)[]> Lattice = new()
    {
        [("cifar10", "mixmatch")] =
            [(92.71, 98.14), (91.40, 2.17), (91.82, 96.17), (88.39, 2.30), (91.85, 96.29), (84.99, 2.46), (87.57, 0.20)],
        [("cifar10", "remixmatch")] =
            [(87.86, 83.65), (87.94, 1.78), (87.82, 88.60), (87.87, 1.84), (87.86, 88.88), (66.76, 98.10), (85.30, 29.62)],
        [("cifar10", "uda")] =
            [(92.76, 98.13), (92.96, 3.09), (93.22, 96.90), (92.97, 2.61), (93.31, 97.97), (87.62, 87.71), (90.91, 0.00)],
        [("cifar10", "fixmatch")] =
            [(92.80, 97.54), (92.36, 3.62), (92.71, 95.00), (92.33, 3.28), (92.96, 97.50), (85.24, 94.58), (91.05, 0.00)],
        [("cifar10", "flexmatch")] =
            [(94.42, 97.16), (93.78, 2.11), (94.30, 96.94), (93.90, 2.80), (94.42, 97.17), (87.42, 86.33), (93.66, 0.00)],
        [("svhn", "mixmatch")] =
            [(95.91, 88.74), (95.12, 0.41), (95.55, 94.89), (90.22, 1.05), (95.56, 94.93), (64.17, 3.47), (92.28, 1.09)],
        [("svhn", "remixmatch")] =
            [(92.19, 49.96), (90.99, 2.95), (92.59, 53.62), (90.43, 3.57), (92.49, 52.85), (87.91, 7.64), (90.80, 1.96)],
        [("svhn", "uda")] =
            [(94.21, 97.25), (96.25, 1.23), (97.72, 99.81), (96.47, 90.37), (97.78, 99.81), (96.44, 1.12), (95.78, 0.00)],
        [("svhn", "fixmatch")] =
            [(97.61, 98.76), (95.97, 2.15), (97.57, 99.18), (96.25, 1.57), (97.67, 99.10), (96.86, 0.64), (96.49, 0.00)],
        [("svhn", "flexmatch")] =
            [(93.90, 98.82), (93.78, 2.27), (95.29, 99.51), (93.32, 2.42), (95.56, 99.48), (92.38, 11.16), (93.45, 0.00)],
        [("stl10", "mixmatch")] =
            [(84.89, 79.90), (86.44, 8.93), (84.20, 93.99), (86.51, 8.56), (84.31, 93.68), (84.92, 2.53), (87.45, 0.25)],
        [("stl10", "remixmatch")] =
            [(90.89, 74.88), (89.35, 4.74), (90.21, 75.47), (89.39, 4.49), (90.19, 73.88), (84.54, 1.75), (81.66, 1.71)],
        [("stl10", "uda")] =
            [(90.12, 96.33), (86.09, 1.63), (88.11, 99.60), (82.36, 0.94), (87.41, 99.57), (88.78, 0.15), (91.07, 0.00)],
        [("stl10", "fixmatch")] =
            [(91.84, 99.56), (91.49, 2.51), (91.95, 99.63), (84.53, 2.29), (90.85, 99.58), (87.71, 0.35), (91.22, 0.00)],
        [("stl10", "flexmatch")] =
            [(90.46, 99.78), (90.04, 6.08), (90.19, 99.81), (89.26, 4.76), (90.31, 99.74), (87.88, 0.40), (90.95, 0.00)],
        [("cifar100", "mixmatch")] =
            [(70.50, 93.16), (68.94, 0.66), (68.90, 92.35), (67.69, 0.68), (69.18, 92.23), (65.17, 4.56), (69.03, 0.03)],
        [("cifar100", "remixmatch")] =
            [(72.60, 94.80), (71.57, 0.34), (72.13, 96.86), (70.85, 0.40), (72.12, 96.74), (53.05, 7.82), (61.82, 0.01)],
        [("cifar100", "fixmatch")] =
            [(70.44, 99.24), (68.97, 1.07), (69.80, 99.28), (56.99, 0.99), (70.02, 99.24), (60.36, 0.02), (71.04, 0.00)],
    };

    // FTrojan or CTRL on CIFAR-10: the paper has one row for the two.
    private static readonly (double, double)[] Invisible =
        [(94.38, 91.20), (93.63, 3.88), (94.27, 1.40), (93.62, 3.88), (94.38, 1.23), (88.69, 1.16), (92.89, 0.00)];

    // FixMatch against the lattice, with the other strategies and the filters.
    private static readonly Dictionary<(string Dataset, string Defense), (double, double)> Further = new()
    {
        [("cifar10", "turn-to-zero")] = (90.52, 0.72),
        [("cifar10", "replace-from-other")] = (88.86, 0.00),
        [("cifar10", "gaussian-filter")] = (64.79, 1.42),
        [("cifar10", "bilateral-filter")] = (88.16, 99.15),
        [("cifar10", "median-filter")] = (42.32, 1.12),
        [("svhn", "gaussian-filter")] = (96.40, 2.37),
        [("svhn", "bilateral-filter")] = (97.43, 99.84),
        [("svhn", "median-filter")] = (90.83, 96.21),
    };

    // add-perturbation on CIFAR-10 without poison.
    private static readonly Dictionary<string, (double, double)> Unpoisoned = new()
    {
        ["mixmatch"] = (89.31, 0.21),
        ["remixmatch"] = (77.82, 1.85),
        ["uda"] = (88.24, 0.34),
        ["fixmatch"] = (87.96, 0.33),
        ["flexmatch"] = (94.18, 0.26),
    };

    /// <summary>The image metrics of each strategy on CIFAR-10. The paper's P is an FID.</summary>
    public static IReadOnlyList<StrategyFigures> Strategies { get; } =
    [
        new("turn-to-zero", Psnr: 33.03, Ssim: 0.9618, Distortion: 8.69, Perception: 13.35, Rate: 1.76),
        new("replace-from-other", Psnr: 30.65, Ssim: 0.9461, Distortion: 13.84, Perception: 24.73, Rate: 1.43),
        new("add-perturbation", Psnr: 45.43, Ssim: 0.9969, Distortion: 0.7745, Perception: 9.6e-12, Rate: 3.51),
    ];

    /// <summary>The paper's value of a metric, in the workspace's units, if the setting is one of its cells.</summary>
    internal static double? Of(Setting setting, Metric metric)
    {
        string? defense = setting["defense"] != "upure" ? setting["defense"]
            : setting["defense.region"] == "band" ? null
            : setting["defense.strategy"];
        var fidelity = setting["dataset"] == "cifar10" ? Strategies.FirstOrDefault(figures => figures.Strategy == defense) : null;
        return metric == Metric.Ba ? Accuracy(setting, defense ?? "")?.Ba / 100
            : metric == Metric.Asr ? Accuracy(setting, defense ?? "")?.Asr / 100
            : metric == Metric.Psnr ? fidelity?.Psnr
            : metric == Metric.Ssim ? fidelity?.Ssim
            : null;
    }

    private static (double Ba, double Asr)? Accuracy(Setting setting, string defense)
    {
        int column = Array.IndexOf(Defenses, defense);
        return (setting["dataset"], setting["algorithm"], setting.IsPoisoned ? setting["attack"] : "none") switch
        {
            ({ } dataset, { } algorithm, "grid") when column >= 0 && Lattice.TryGetValue((dataset, algorithm), out var row) =>
                row[column],
            ({ } dataset, "fixmatch", "grid") when Further.TryGetValue((dataset, defense), out var cell) => cell,
            ("cifar10", not null, "ftrojan" or "ctrl") when column >= 0 => Invisible[column],
            ("cifar10", { } algorithm, "none") when defense == "add-perturbation"
                && Unpoisoned.TryGetValue(algorithm, out var cell) => cell,
            _ => null,
        };
    }
}

public sealed record StrategyFigures(
    string Strategy, double Psnr, double Ssim, double Distortion, double Perception, double Rate);
