namespace UPure.Generators;

/// <summary>A kind of plugin, with the SDK interfaces of which its class implements one.</summary>
internal sealed record PluginRole(string Kind, params string[] Contracts)
{
    public static PluginRole[] All { get; } =
    [
        new("Dataset", "IDataset"),
        new("Attack", "IAttack", "IPoisoner"),
        new("Strategy", "IStrategy"),
        new("Defense", "IPoolFilter", "IPurifier", "ITrainingDefense", "IRepair", "IInputGuard"),
        new("Algorithm", "IAlgorithm"),
        new("Model", "IModel"),
    ];

    public string Attribute => $"UPure.Sdk.{Kind}Attribute";

    /// <summary>The keys that the host reads beside a plugin's own options.</summary>
    public static string[] HostOptions(string? contract) => contract switch
    {
        "IDataset" => ["use", "labels"],
        "IAttack" or "IPoisoner" => ["use", "rate", "target", "source", "indices"],
        "IPoolFilter" => ["use", "drop"],
        "IRepair" or "IInputGuard" => ["use", "clean_source", "clean_share"],
        _ => ["use"],
    };
}
