using static UPure.Generators.Code;

namespace UPure.Generators;

/// <summary>Writes an assembly's <c>Add…</c> extension, and the attribute by which a host finds it.</summary>
internal static class RegistrationEmitter
{
    public static string Emit(string assembly, IEnumerable<PluginInfo> plugins)
    {
        string method = "Add" + Names.Pascal(assembly);
        var sorted =
            plugins.OrderBy(plugin => plugin.Kind, StringComparer.Ordinal).ThenBy(plugin => plugin.Name, StringComparer.Ordinal);
        return $$"""
            {{Header}}

            [assembly: Microsoft.Extensions.DependencyInjection.GeneratedPluginAssembly]

            namespace Microsoft.Extensions.DependencyInjection;

            {{Usings}}

            /// <summary>Registers the plugins of this assembly.</summary>
            public static class {{method}}Extension
            {
                /// <summary>Adds one <see cref="PluginDescriptor"/> for each plugin.</summary>
                public static IServiceCollection {{method}}(this IServiceCollection collection)
                {
                    {{Lines(2, sorted.Select(Registration).Append("return collection;"))}}
                }
            }

            file sealed class GeneratedPluginAssemblyAttribute : PluginAssemblyAttribute
            {
                public override void AddTo(IServiceCollection services) => {{method}}Extension.{{method}}(services);
            }

            """;
    }

    private static string Registration(PluginInfo plugin) => $$"""
        collection.AddSingleton(new PluginDescriptor
        {
            Kind = PluginKind.{{plugin.Kind}},
            Name = {{Literal(plugin.Name)}},
            Summary = {{Literal(plugin.Summary)}},
            Revision = {{Literal(plugin.Revision)}},
            Implementation = typeof({{plugin.Type}}),
            Options = {{Lines(1, [OptionEmitter.Descriptors(plugin.Options)])}},
            Create = static (values, services) => {{Lines(1, [Construction(plugin)])}},
        });
        """;

    private static string Construction(PluginInfo plugin) =>
        Call($"new {plugin.Type}", plugin.Arguments.Select(argument => Argument(plugin, argument)));

    private static string Argument(PluginInfo plugin, ArgumentInfo argument)
    {
        string get = argument.Optional ? "services.GetService" : "services.GetRequiredService";
        return argument.Source switch
        {
            ArgumentSource.Options => OptionEmitter.Binding(plugin.Options!),
            ArgumentSource.Logger => $"{get}<{argument.Type}<{plugin.Type}>>()",
            _ => $"{get}<{argument.Type}>()",
        };
    }
}
