namespace UPure.Generators;

/// <summary>A plugin as plain data. Types are fully qualified names.</summary>
internal sealed record PluginInfo(
    string Kind,
    string Name,
    int Revision,
    string Summary,
    string Type,
    OptionsInfo? Options,
    EquatableArray<ArgumentInfo> Arguments);

/// <summary>One argument of a plugin's constructor.</summary>
internal sealed record ArgumentInfo(ArgumentSource Source, string Type, bool Optional);

internal enum ArgumentSource
{
    Options,
    Service,
    Logger,
}

/// <summary>A record of the host's own options.</summary>
internal sealed record GroupInfo(string Namespace, string Name, OptionsInfo Options);
