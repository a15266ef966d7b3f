namespace UPure.Experiments;

/// <summary>One cell of the matrix, checked and with defaults filled in.</summary>
public sealed record Job
{
    /// <summary>A hash of <see cref="Params"/>.</summary>
    public required string Id { get; init; }

    /// <summary>
    /// Dotted keys in reading order, with int, double, bool or string values. A plugin's name stands under its bare key,
    /// and an option that is unset or has no effect is absent. Relative paths start at the experiment file's folder.
    /// </summary>
    public required IReadOnlyDictionary<string, object> Params { get; init; }

    public required int Seed { get; init; }

    public required PluginChoice Dataset { get; init; }

    public required SplitOptions Split { get; init; }

    public PluginChoice? Attack { get; init; }

    /// <summary>Set when <see cref="Attack"/> is.</summary>
    public PoisonOptions? Poison { get; init; }

    /// <summary>Those of <see cref="Attack"/>.</summary>
    public PluginNeeds Needs { get; init; }

    /// <summary>In the order they run in: none, one, or the steps of a chain.</summary>
    public IReadOnlyList<DefenseStep> Defenses { get; init; } = [];

    public PluginChoice? Algorithm { get; init; }

    /// <summary>Set when <see cref="Algorithm"/> is.</summary>
    public PluginChoice? Model { get; init; }

    /// <summary>What <see cref="Model"/> starts from.</summary>
    public WeightsOptions Weights { get; init; } = new();

    /// <summary>Set when <see cref="Algorithm"/> is.</summary>
    public TrainingOptions? Training { get; init; }

    public required MetricOptions Metrics { get; init; }

    /// <summary>Where its values are written, for messages.</summary>
    internal IReadOnlyList<Section> Sections { get; init; } = [];
}
