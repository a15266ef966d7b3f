using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>A plugin with its own options. Paths are absolute, and a strategy is a nested <see cref="PluginChoice"/>.</summary>
public sealed record PluginChoice(PluginDescriptor Plugin, IReadOnlyDictionary<string, object> Options)
{
    public bool Is<TContract>() => typeof(TContract).IsAssignableFrom(Plugin.Implementation);

    public TContract Create<TContract>(IServiceProvider services) => (TContract)Plugin.Create(
        Options.ToDictionary(
            option => option.Key, option => option.Value is PluginChoice nested ? nested.Create<object>(services) : option.Value),
        services);
}
