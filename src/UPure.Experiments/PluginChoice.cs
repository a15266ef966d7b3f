using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>A plugin with its own options. Paths are absolute, and a strategy is a nested <see cref="PluginChoice"/>.</summary>
public sealed record PluginChoice(PluginDescriptor Plugin, IReadOnlyDictionary<string, object> Options)
{
    /// <summary>The files that it reads beside those that its options name, as absolute paths.</summary>
    public List<string> Files { get; } = [];

    /// <summary>The ONNX file of an imported model, which brings weights of its own.</summary>
    public string? GraphFile =>
        Plugin is { Kind: PluginKind.Model, Name: "onnx", Fingerprint: "" } ? (string?)Options.GetValueOrDefault("file") : null;

    public bool Is<TContract>() => typeof(TContract).IsAssignableFrom(Plugin.Implementation);

    public TContract Create<TContract>(IServiceProvider services) => (TContract)Plugin.Create(
        Options.ToDictionary(
            option => option.Key, option => option.Value is PluginChoice nested ? nested.Create<object>(services) : option.Value),
        services);
}
