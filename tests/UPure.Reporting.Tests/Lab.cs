using System.Text.Json;
using UPure.Workspaces;

namespace UPure.Reporting.Tests;

/// <summary>A workspace of made-up results, written through the same API as real ones.</summary>
internal sealed class Lab : IDisposable
{
    public const string Hostile = "<script>=1+1 & 50%_";
    private const string Base =
        "dataset=cifar10 dataset.labels=1000 attack=grid attack.rate=0.05 attack.target=7 defense=none algorithm=fixmatch model=convnet training.steps=3200 seed=0";
    private static readonly string[] Classes =
        ["airplane", "automobile", "bird", "cat", "deer", "dog", "frog", "horse", "ship", "truck"];
    private int count;

    public Lab() => Workspace = Workspace.OpenOrCreate(Folder[".upure"]);

    public TempFolder Folder { get; } = new();

    public Workspace Workspace { get; }

    public IReadOnlyList<JobState> Jobs => Workspace.Jobs();

    /// <summary>Three seeds of no poison, no defense and three defenses. Seed 1's backdoor lands on deer.</summary>
    public static Lab Study(string experiment = "study")
    {
        var lab = new Lab();
        const string Zero = "defense=upure defense.strategy=turn-to-zero defense.region=corner";
        foreach (int seed in new[] { 0, 1, 2 })
        {
            void Add(string settings, double ba, double asr, string more = "") => lab.Add(
                $"{settings} seed={seed}",
                FormattableString.Invariant(
                    $"ba={ba + 0.01 * seed} asr={asr} ra={(1 - asr) * ba} hijack={Math.Max(asr, 0.2)} hijack_class={(asr > 0.2 ? 7 : 6)} {more}"),
                experiment,
                figures: true);

            Add("attack.rate=0", 0.59, 0.04);
            Add("", 0.60, seed == 1 ? 0 : 0.94 + 0.01 * seed, seed == 1 ? "hijack=0.95 hijack_class=4" : "");
            Add($"{Zero} defense.tau=8", 0.58, 0.7 + 0.1 * seed,
                "psnr=51.2 ssim=0.9992 distortion=0.6 perception=0.4 rate=6.37 rate_sigma=64.3 trigger_residual=0.7");
            Add($"{Zero} defense.tau=16", 0.57, 0.3 + 0.05 * seed,
                "psnr=39.76 ssim=0.9931 distortion=8.88 perception=7.85 rate=4.43 rate_sigma=64.3 trigger_residual=0.68");
            Add("defense=median-filter", 0.3, 0.02,
                "psnr=24.5 ssim=0.81 distortion=260 perception=90 rate=2 rate_sigma=64.3 trigger_residual=0.1");
        }

        return lab;
    }

    /// <param name="settings">Pairs that replace or add to the base job's.</param>
    /// <param name="metrics">Pairs; null leaves the job pending.</param>
    /// <param name="experiment">Its experiment.</param>
    /// <param name="figures">Whether it has curves and a sample panel.</param>
    /// <param name="failure">Why it failed, if it did.</param>
    /// <param name="classes">In place of CIFAR-10's.</param>
    /// <param name="before">Finished stages that come first, from <see cref="Step"/>.</param>
    public Lab Add(string settings, string? metrics, string experiment = "study", bool figures = false, string? failure = null,
        string[]? classes = null, StageId[]? before = null)
    {
        string key = $"{++count:x12}";
        StageId[] stages = [.. (figures ? [StageKind.Measure, StageKind.Train, StageKind.Evaluate] : new[] { StageKind.Evaluate })
            .Select(kind => new StageId(kind, key))];
        Workspace.Record(experiment, [Record(key, settings, [.. before ?? [], .. stages], classes)]);

        var values = Pairs(metrics ?? "")
            .ToDictionary(pair => pair.Key, pair => double.Parse(pair.Value, System.Globalization.CultureInfo.InvariantCulture));
        foreach (var stage in metrics is null && failure is null ? [] : stages)
        {
            using var lease = Workspace.Stages.TryLease(stage)!;
            if (failure is not null)
            {
                lease.Fail(failure);
                break;
            }

            WriteFigures(lease, stage.Kind, values);
            lease.Finish(new(stage.Kind == StageKind.Evaluate ? values : [], DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch,
                60, new Dictionary<string, string> { ["device"] = "cpu" }));
        }

        return this;
    }

    /// <summary>A finished stage that jobs can share.</summary>
    public StageId Step(StageKind kind, double seconds, Action<StageLease>? write = null, params (string, double)[] metrics)
    {
        var id = new StageId(kind, $"{++count:x12}");
        using var lease = Workspace.Stages.TryLease(id)!;
        write?.Invoke(lease);
        lease.Finish(new(metrics.ToDictionary(), DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch, seconds,
            new Dictionary<string, string>()));
        return id;
    }

    public static JobRecord Record(string id, string settings, StageId[] stages, string[]? classes = null) => new(
        id,
        Pairs($"{Base} {settings}").ToDictionary(
            pair => pair.Key, pair => char.IsAsciiDigit(pair.Value[0])
                ? JsonElement.Parse(pair.Value)
                : JsonSerializer.SerializeToElement(pair.Value)),
        stages,
        new("cifar10", "0123456789abcdef0123456789abcdef", classes ?? Classes, 4000, 0, 1000),
        new("study.yaml"));

    public void Dispose() => Folder.Dispose();

    private static Dictionary<string, string> Pairs(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('=', 2)).GroupBy(pair => pair[0]).ToDictionary(same => same.Key, same => same.Last()[1]);

    private static void WriteFigures(StageLease lease, StageKind kind, Dictionary<string, double> final)
    {
        for (int step = 400; kind == StageKind.Train && step <= 3200; step += 400)
        {
            double done = 1 - Math.Exp(-step / 800.0);
            lease.Append(new(step, DateTimeOffset.UnixEpoch, new Dictionary<string, double>
            {
                ["loss"] = 2.3 - 3 * final["ba"] * done,
                ["mask_rate"] = final["ba"] * done,
                ["ba"] = final["ba"] * done,
                ["asr"] = final["asr"] * done * done,
            }));
        }

        if (kind == StageKind.Measure)
        {
            byte[] Ramp(int planes, int step) =>
                [.. Enumerable.Range(0, planes * 32 * 32).Select(index => (byte)(index * step / 5))];
            string[] names = ["clean", "poisoned", "purified", "trigger", "residual"];
            lease.Write(new SamplePanel(
                3, 32, 32, [.. names.Select(name => new PanelColumn(name, [Ramp(3, 1), Ramp(3, 2), Ramp(3, 3)], Ramp(1, 1)))]));
        }
    }
}
