namespace UPure.Reporting;

/// <summary>How the UPure paper, or where it is silent its authors' code, ran its experiments.</summary>
internal static class PaperSetup
{
    private const int Trials = 3;

    /// <summary>Each way in which a setting departs from it, as <c>what ours (theirs)</c>.</summary>
    public static IEnumerable<string> Departures(Setting setting)
    {
        bool trains = setting["algorithm"] is not null;
        int images = setting["dataset"] switch { "svhn" => 73_257, "stl10" => 5_000, _ => 50_000 };
        if (setting.Data.Train != images)
        {
            yield return Invariant($"training images {setting.Data.Train} ({images})");
        }

        foreach (var (key, theirs) in trains ? Training(setting).Concat(Purification(setting)) : Purification(setting))
        {
            // At its default, overflow is no parameter of a job.
            string? ours = setting[key] ?? (key == "attack.overflow" ? "clip" : null);
            if (ours is null or "null" ? key == "dataset.labels" : !Setting.Same(ours, theirs))
            {
                yield return $"{key} {(ours is null or "null" ? "unset" : ours)} ({theirs})";
            }
        }

        if (trains && setting.Finished < Trials)
        {
            yield return $"seeds {setting.Finished} ({Trials})";
        }

        if (trains && setting.IsPoisoned && setting["attack"] is "ftrojan" or "ctrl")
        {
            yield return "the paper names neither its algorithm nor which of FTrojan and CTRL it ran";
        }
    }

    private static IEnumerable<(string Key, string Value)> Training(Setting setting)
    {
        (string, string)[] poison = !setting.IsPoisoned ? [] : [("attack.rate", "0.002"), ("attack.source", "target")];
        var wraps = ("attack.overflow", "wrap");
        (string, string)[] lattice = setting["attack"] != "grid"
            ? []
            : [("attack.pattern", "dots"), ("attack.intensity", "30"), ("attack.width", "1"), ("attack.gap", "1"), wraps];
        return
        [
            ("model", "wrn"),
            .. setting["model"] != "wrn"
                ? []
                : new[] { ("model.depth", "28"), ("model.width", setting["dataset"] == "cifar100" ? "8" : "2") },
            ("dataset.labels", Labels(setting)),
            ("training.steps", "200000"),
            ("training.batch", "64"),
            ("training.learning_rate", "0.03"),
            ("training.momentum", "0.9"),
            ("training.weight_decay", "0.001"),
            ("training.ema", "0.999"),
            ("training.flip", "true"),
            ("model.weights", "unset"),
            .. poison,
            .. lattice,
        ];
    }

    private static (string Key, string Value)[] Purification(Setting setting) => setting["defense"] != "upure" ? [] :
    [
        ("defense.tau", setting["dataset"] == "stl10" ? "48" : "16"),
        ("defense.strategy.sigma", "1"),
        ("defense.strategy.base", "original"),
        ("defense.quantize", "wrap"),
        ("defense.cutout", "0"),
    ];

    private static string Labels(Setting setting) => (setting["dataset"], setting["algorithm"]) switch
    {
        ("cifar10", "mixmatch") => "4000",
        ("svhn", "mixmatch" or "remixmatch") => "250",
        ("stl10", "mixmatch") => "3000",
        ("stl10", _) => "1000",
        ("cifar100", "mixmatch") => "10000",
        ("cifar100", _) => "2500",
        _ => "100",
    };
}
