using System.IO.Hashing;
using System.Text;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>
/// One call of a poisoner or a defense. In the stage that it belongs to, its figures, files and fitted values are stored.
/// A later stage that calls it again gets those values back, and what it reports there is dropped.
/// </summary>
internal sealed class StepRun : StepHost
{
    private readonly StageContext stage;
    private readonly PluginChoice choice;
    private readonly string metricPrefix;
    private readonly StageId? home;
    private readonly int repeat;

    private StepRun(StageContext stage, PluginChoice choice, StageId? home, string metricPrefix, int repeat)
    {
        (this.stage, this.choice, this.home, this.metricPrefix, this.repeat) = (stage, choice, home, metricPrefix, repeat);
        Flip = stage.Job.Training?.Flip != false;
        Progress = stage.Observer;
        Cancellation = stage.Cancellation;
        Job = new(
            stage.Job.Seed, stage.Data.Content.Classes, Path.GetDirectoryName(stage.Task.Job.Source.File)!, stage.Task.Device,
                stage.Task.Threads);
    }

    /// <summary>Whether the step has a stage of its own, or else only reports in one that it shares.</summary>
    private bool KeepsFits { get; init; } = true;

    private bool IsAtHome => home == stage.Task.Id;

    public static StepRun OfPoisoner(StageContext stage) => new(stage, stage.Job.Attack!, stage.Task.Id, "attack", repeat: 0);

    public static StepRun OfDefense(StageContext stage, int step)
    {
        var defenses = stage.Job.Defenses;
        var defense = defenses[step];
        var own = stage.StageOf(step);
        var shared = stage.Task.Job.Find(defense.IsOnPool ? StageKind.Measure : StageKind.Train);
        int repeat = defenses.Take(step).Count(earlier => earlier.Kind == defense.Kind);
        return new(stage, defense.Choice, own ?? shared, step == 0 ? "defense" : $"defense.{defense.Name}", repeat)
        {
            KeepsFits = own is not null || !defense.IsOnPool,
        };
    }

    /// <summary>A step draws the same alone and in a chain, unless one of its kind comes before it.</summary>
    public RandomStream Stream(string purpose) =>
        repeat == 0 ? stage.Data.Random.Fork(purpose) : stage.Data.Random.Fork(purpose).Fork("again").Fork(repeat);

    public TContract Create<TContract>() => choice.Create<TContract>(stage.Services);

    /// <summary>
    /// Seeds torch. Until the result is disposed, convolutions are right for any layout and for second derivatives.
    /// </summary>
    public IDisposable? UseTorch(string purpose)
    {
        if (!stage.Plan.UsesTorch)
        {
            return null;
        }

        TorchState.Seed(Stream(purpose));
        return OneDnn.Avoid();
    }

    public InputException Broken(string what) => new($"The {choice.Plugin.Kind.Word} '{choice.Plugin.Name}' {what}.");

    /// <summary>Checks that there is one finite score for each image.</summary>
    public double[] Checked(IEnumerable<double> scores, int images) =>
        scores.ToArray() is var all && all.Length == images && all.All(double.IsFinite)
            ? all
            : throw Broken($"must give one finite score an image, and gave {all.Count(double.IsFinite)} for {images} images");

    public override void Report(string name, double value)
    {
        if (IsAtHome)
        {
            // A later step's figure also has its plain name, unless an earlier one took that.
            stage.Reported[$"{metricPrefix}.{name}"] = value;
            stage.Reported.TryAdd($"{choice.Plugin.Kind.Word}.{name}", value);
        }
    }

    public override void Attach(string file, byte[] content)
    {
        if (IsAtHome)
        {
            stage.Lease.Attach($"{choice.Plugin.Name}.{file}", content);
        }
    }

    public override void Log(string line) => StageLog.Append(stage.Store, stage.Task.Id, line);

    public override string Store(string name, Action<Stream> write)
    {
        string path = IsAtHome ? stage.Lease.Output(name) : stage.Store.Output(home!.Value, name);
        if (IsAtHome && !File.Exists(path))
        {
            AtomicFile.Write(path, write);
        }

        return path;
    }

    public override byte[] Once(string name, Func<byte[]> fit)
    {
        string file = $"fit-{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes($"{metricPrefix} {repeat} {name}")):x16}.bin";
        string? path = !KeepsFits ? null : IsAtHome ? stage.Lease.Output(file) : stage.Store.Output(home!.Value, file);

        // Seeded before and after, torch draws the same whether or not the fit is skipped.
        Reseed("before");
        byte[] values = File.Exists(path) ? File.ReadAllBytes(path) : fit();
        Reseed("after");
        if (path is not null && IsAtHome && !File.Exists(path))
        {
            AtomicFile.Write(path, stream => stream.Write(values));
        }

        return values;

        void Reseed(string when)
        {
            if (stage.Plan.UsesTorch)
            {
                TorchState.Seed(Stream("once").Fork(name).Fork(when));
            }
        }
    }
}
