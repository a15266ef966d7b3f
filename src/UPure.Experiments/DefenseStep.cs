using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The contract that a defense implements.</summary>
public enum DefenseKind
{
    Filter,
    Purifier,
    Training,
    Repair,
    Guard,
}

/// <summary>A job's defense, or one link of its chain.</summary>
/// <param name="Choice">The plugin.</param>
/// <param name="CleanData">Set for a repair and a guard.</param>
/// <param name="Filter">Set for a filter.</param>
public sealed record DefenseStep(PluginChoice Choice, CleanDataOptions? CleanData = null, FilterOptions? Filter = null)
{
    public string Name => Choice.Plugin.Name;

    public DefenseKind Kind => KindOf(Choice.Plugin);

    /// <summary>Whether it works on the pool, before training.</summary>
    public bool IsOnPool => Kind is DefenseKind.Filter or DefenseKind.Purifier;

    public PluginNeeds Needs { get; init; }

    public static DefenseKind KindOf(PluginDescriptor plugin) =>
        plugin.Implementation.IsAssignableTo(typeof(IPoolFilter)) ? DefenseKind.Filter
        : plugin.Implementation.IsAssignableTo(typeof(ITrainingDefense)) ? DefenseKind.Training
        : plugin.Implementation.IsAssignableTo(typeof(IRepair)) ? DefenseKind.Repair
        : plugin.Implementation.IsAssignableTo(typeof(IInputGuard)) ? DefenseKind.Guard
        : DefenseKind.Purifier;
}
