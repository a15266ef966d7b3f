using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace UPure.Generators;

/// <summary>Turns attributed classes into registrations, option binding and descriptors.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class PluginGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var parsed = PluginRole.All
            .Select(role => Marked(context, role.Attribute, (type, attribute) => PluginParser.Parse(type, attribute, role)))
            .Aggregate(static (some, more) => some.Combine(more)
                .Select(static (both, _) => new EquatableArray<Parsed<PluginInfo>>([.. both.Left, .. both.Right])));
        var plugins = parsed.Select(
            static (all, _) => new EquatableArray<PluginInfo>(all.Select(plugin => plugin.Model).OfType<PluginInfo>()));
        var assembly = context.CompilationProvider.Select(static (compilation, _) => compilation.AssemblyName ?? "");
        context.RegisterSourceOutput(
            parsed, static (output, all) => Report(output, all.SelectMany(plugin => plugin.Problems).Concat(Duplicates(all))));
        context.RegisterSourceOutput(plugins.Combine(assembly).WithTrackingName("Plugins"), static (output, input) =>
        {
            if (input.Left.Count > 0)
            {
                output.AddSource("Plugins.g.cs", RegistrationEmitter.Emit(input.Right, input.Left));
            }
        });

        var groups =
            Marked(context, "UPure.Sdk.Registration.OptionGroupAttribute", static (type, _) => PluginParser.ParseGroup(type));
        context.RegisterSourceOutput(groups, static (output, all) => Report(output, all.SelectMany(group => group.Problems)));
        context.RegisterSourceOutput(
            groups.SelectMany(static (all, _) => all.Select(group => group.Model).OfType<GroupInfo>()),
            static (output, group) => output.AddSource($"{group.Namespace}.{group.Name}.g.cs", OptionEmitter.Group(group)));
    }

    private static IncrementalValueProvider<EquatableArray<T>> Marked<T>(
        IncrementalGeneratorInitializationContext context, string attribute, Func<INamedTypeSymbol, AttributeData, T> parse) =>
        context.SyntaxProvider
            .ForAttributeWithMetadataName(
                attribute,
                static (node, _) => node is TypeDeclarationSyntax,
                (target, _) => parse((INamedTypeSymbol)target.TargetSymbol, target.Attributes[0]))
            .Collect()
            .Select(static (all, _) => new EquatableArray<T>(all));

    private static IEnumerable<Problem> Duplicates(IEnumerable<Parsed<PluginInfo>> plugins) => plugins
        .Where(plugin => plugin.Model is not null)
        .GroupBy(plugin => (plugin.Model!.Kind, plugin.Model.Name))
        .SelectMany(same => same.Skip(1))
        .Select(plugin => new Problem(
            Rules.DuplicateName, plugin.Place, new([Names.Kebab(plugin.Model!.Kind), plugin.Model.Name])));

    // Plugins may share a record, whose problems are then found once for each.
    private static void Report(SourceProductionContext output, IEnumerable<Problem> problems)
    {
        foreach (var problem in problems.Distinct())
        {
            output.ReportDiagnostic(problem.ToDiagnostic());
        }
    }
}
