using System.Diagnostics;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>One attempt at a stage, with all it works on.</summary>
internal sealed class StageContext
{
    public required StageTask Task { get; init; }

    public required Job Job { get; init; }

    /// <summary>All stages of <see cref="Job"/>, this one among them.</summary>
    public required StagedJob Staged { get; init; }

    /// <summary>This stage, as it was declared.</summary>
    public required JobStage Plan { get; init; }

    public required JobData Data { get; init; }

    /// <summary>The images of <c>dataset.validation</c>, which <see cref="Data"/> lacks.</summary>
    public required LabeledImages? Validation { get; init; }

    public required StageStore Store { get; init; }

    public StageLease Lease { get => field ?? throw new InvalidOperationException("This stage is open for reading."); set; }

    public required IServiceProvider Services { get; init; }

    public required PluginCatalog Catalog { get; init; }

    public required IWorkObserver Observer { get; init; }

    public required Stopwatch Clock { get; init; }

    public required CancellationToken Cancellation { get; init; }

    /// <summary>Asks for a stop only if the work so far can be saved.</summary>
    public required CancellationToken Pause { get; init; }

    /// <summary>The working time of the earlier attempts that this one carries on.</summary>
    public double EarlierSeconds { get; set; }

    public double Seconds => EarlierSeconds + Clock.Elapsed.TotalSeconds;

    public JobAttack Attack => field ??= new(this);

    /// <summary>What plugins have reported in this stage.</summary>
    public Dictionary<string, double> Reported { get; } = [];

    public IImageEngine Engine => Devices.EngineOf(Task.Device);

    public string TorchDevice => Plan.UsesTorch ? Devices.TorchOf(Task.Device) : Devices.Cpu;

    /// <summary>
    /// As the job's model wants it, in the stages that work with that model. Otherwise from the clean training split, so that it
    /// is the same under every attack and defense.
    /// </summary>
    public InputEncoder Encoder => field ??=
        (UsesModel ? GivenWeights.NormalizationOf(Job, Data.Pool.Shape)?.Encoder(Data.Pool.Shape.Channels, TorchDevice) : null)
        ?? InputEncoder.For(Data.Content.Train.Images, TorchDevice);

    private bool UsesModel => Plan.Model is not null || Plan.Id.Kind == StageKind.Train;

    public Networks NetworksOf(PluginChoice model) =>
        new(model.Create<IModel>(Services), Data.Pool.Shape, Data.Content.Classes.Count, TorchDevice)
        {
            Start = model == Job.Model ? GivenWeights.For(Job, Data.Content.Classes) : null,
        };

    /// <summary>The stage that runs this step of the defense, if it has one of its own.</summary>
    public StageId? StageOf(int step) => Staged.Steps.TryGetValue(step, out var id) ? id : null;

    /// <summary>The model that this stage declares as an input.</summary>
    public Network LoadModel() => NetworksOf(Job.Model!).Load(Store.Output(Plan.Model!.Value, ModelFile.Name));

    public void Save(Network network) =>
        AtomicFile.Write(Lease.Output(ModelFile.Name), file => ModelFile.Write(file, network, Encoder));
}
