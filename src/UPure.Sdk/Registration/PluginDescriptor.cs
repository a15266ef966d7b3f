namespace UPure.Sdk.Registration;

/// <summary>The role of a plugin.</summary>
public enum PluginKind
{
    /// <summary>An <see cref="IDataset"/>.</summary>
    Dataset,

    /// <summary>An <see cref="IAttack"/> or <see cref="IPoisoner"/>.</summary>
    Attack,

    /// <summary>An <see cref="IStrategy"/>.</summary>
    Strategy,

    /// <summary>One of those that <see cref="DefenseAttribute"/> lists.</summary>
    Defense,

    /// <summary>An <see cref="IAlgorithm"/>.</summary>
    Algorithm,

    /// <summary>An <see cref="IModel"/>.</summary>
    Model,
}

/// <summary>All that the host knows of a plugin. The generator writes one for each and adds it to the container.</summary>
public sealed class PluginDescriptor
{
    /// <summary>The plugin's role.</summary>
    public required PluginKind Kind { get; init; }

    /// <summary>The name in experiment files.</summary>
    public required string Name { get; init; }

    /// <summary>The class's documentation summary, as plain text.</summary>
    public string Summary { get; init; } = "";

    /// <summary>See <see cref="PluginAttribute.Revision"/>.</summary>
    public int Revision { get; init; } = 1;

    /// <summary>Empty for a built-in plugin. For an outside one, the hash of its assembly and its private dependencies.</summary>
    public string Fingerprint { get; internal set; } = "";

    /// <summary>Empty for a built-in plugin. For an outside one, the hash of the code that it can reach.</summary>
    internal Lazy<string> Code { get; set; } = new("");

    /// <summary>The plugin's class.</summary>
    public required Type Implementation { get; init; }

    /// <summary>The options, in the order of the record's parameters.</summary>
    public IReadOnlyList<OptionDescriptor> Options { get; init; } = [];

    /// <summary>
    /// Makes the plugin from checked option values, in the forms that <see cref="OptionType"/> lists, and from services.
    /// An option that is absent takes its default.
    /// </summary>
    public required Func<IReadOnlyDictionary<string, object>, IServiceProvider, object> Create { get; init; }
}
