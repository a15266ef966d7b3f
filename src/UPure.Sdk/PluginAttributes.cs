namespace UPure.Sdk;

/// <summary>
/// Marks a class as a plugin. Its constructor takes at most one record, whose parameters are the plugin's options, and any
/// services. Constructors also run when an experiment is only planned, so they read no files and make no tensors.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public abstract class PluginAttribute : Attribute
{
    private protected PluginAttribute(string name) => Name = name;

    /// <summary>The name in experiment files: lower-case words joined by hyphens.</summary>
    public string Name { get; }

    /// <summary>Raise this when the plugin's output changes, so that stored stages are made again.</summary>
    public int Revision { get; set; } = 1;
}

/// <summary>Registers an <see cref="IDataset"/>.</summary>
public sealed class DatasetAttribute(string name) : PluginAttribute(name);

/// <summary>Registers an <see cref="IAttack"/> or an <see cref="IPoisoner"/>.</summary>
public sealed class AttackAttribute(string name) : PluginAttribute(name);

/// <summary>Registers an <see cref="IStrategy"/>.</summary>
public sealed class StrategyAttribute(string name) : PluginAttribute(name);

/// <summary>
/// Registers an <see cref="IPoolFilter"/>, <see cref="IPurifier"/>, <see cref="ITrainingDefense"/>, <see cref="IRepair"/> or
/// <see cref="IInputGuard"/>.
/// </summary>
public sealed class DefenseAttribute(string name) : PluginAttribute(name);

/// <summary>Registers an <see cref="IAlgorithm"/>.</summary>
public sealed class AlgorithmAttribute(string name) : PluginAttribute(name);

/// <summary>Registers an <see cref="IModel"/>.</summary>
public sealed class ModelAttribute(string name) : PluginAttribute(name);
