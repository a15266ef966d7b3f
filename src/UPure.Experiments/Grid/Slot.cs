using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The first word of a dotted key: a place for a plugin, a group of options, or the seed.</summary>
internal sealed class Slot
{
    public const string None = "none";

    public static Slot Dataset { get; } = new() { Index = 0, Name = "dataset", Kind = PluginKind.Dataset };

    public static Slot Attack { get; } = new() { Index = 1, Name = "attack", Kind = PluginKind.Attack, Default = None };

    public static Slot Defense { get; } = new() { Index = 2, Name = "defense", Kind = PluginKind.Defense, Default = None };

    public static Slot Algorithm { get; } = new() { Index = 3, Name = "algorithm", Kind = PluginKind.Algorithm, Default = None };

    public static Slot Model { get; } = new() { Index = 4, Name = "model", Kind = PluginKind.Model, Default = "wrn" };

    public static Slot Training { get; } = new() { Index = 5, Name = "training", Options = TrainingOptions.Descriptors };

    public static Slot Metrics { get; } = new() { Index = 6, Name = "metrics", Options = MetricOptions.Descriptors };

    public static Slot Seed { get; } = new()
    {
        Index = 7,
        Name = "seed",
        Value = new()
        {
            Name = "seed",
            Type = OptionType.Integer,
            Default = 0,
            Minimum = 0,
            Summary = "Decides the labeled images, the poisoned images, the first weights and every other random draw.",
        },
    };

    public static Slot Slurm { get; } = new() { Name = "slurm", Options = SlurmOptions.Descriptors };

    /// <summary>The slots of a job, in reading order.</summary>
    public static IReadOnlyList<Slot> OfJob { get; } = [Dataset, Attack, Defense, Algorithm, Model, Training, Metrics, Seed];

    /// <summary>Its place in <see cref="OfJob"/>.</summary>
    public int Index { get; init; }

    public required string Name { get; init; }

    public PluginKind? Kind { get; init; }

    /// <summary>The plugin when the user names none.</summary>
    public string? Default { get; init; }

    /// <summary>The options, if the slot is a group.</summary>
    public IReadOnlyList<OptionDescriptor> Options { get; init; } = [];

    /// <summary>The option, if the slot is a single value.</summary>
    public OptionDescriptor? Value { get; init; }

    /// <summary>Whether the plugin also takes the options that the host gives to its kind.</summary>
    public bool WithHostOptions { get; init; } = true;

    public static bool MayBeNone(PluginKind kind) => OfJob.Any(slot => slot.Kind == kind && slot.Default == None);
}
