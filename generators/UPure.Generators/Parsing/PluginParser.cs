using Microsoft.CodeAnalysis;

namespace UPure.Generators;

/// <summary>Reduces an attributed class to plain data.</summary>
internal static class PluginParser
{
    public static Parsed<PluginInfo> Parse(INamedTypeSymbol type, AttributeData attribute, PluginRole role)
    {
        List<Problem> problems = [];
        string name = attribute.ConstructorArguments.FirstOrDefault().Value as string ?? "";
        if (!Names.IsPluginName(name))
        {
            string example = Names.IsPluginName(Names.Kebab(name)) ? Names.Kebab(name) : $"my-{Names.Kebab(role.Kind)}";
            problems.Add(Problem.At(type, Rules.MalformedName, name, example));
        }

        string[] contracts =
            [.. role.Contracts.Where(contract => type.AllInterfaces.Any(candidate => candidate.IsSdk(contract)))];
        if (contracts.Length != 1)
        {
            string needed = (role.Contracts.Length > 1 ? "exactly one of " : "") + string.Join(", ", role.Contracts);
            problems.Add(Problem.At(type, Rules.WrongInterface, type.Name, role.Kind, needed));
        }

        IMethodSymbol[] constructors = [.. type.InstanceConstructors.Where(constructor => constructor.IsReachable())];
        if (WhyNotConstructible(type, constructors) is { } reason)
        {
            problems.Add(Problem.At(type, Rules.NoUsableConstructor, type.Name, reason));
            return new(null, Place.Of(type), new(problems));
        }

        var parameters = constructors[0].Parameters;
        var options = parameters.FirstOrDefault(IsOptions)?.Type is INamedTypeSymbol record
            ? new OptionParser(problems).Parse(record, PluginRole.HostOptions(contracts.FirstOrDefault()))
            : null;
        var plugin = new PluginInfo(
            role.Kind,
            name,
            attribute.NamedArguments.FirstOrDefault(argument => argument.Key == "Revision").Value.Value as int? ?? 1,
            new Documentation(type).Summary,
            type.FullName(),
            options,
            new(parameters.Select(parameter =>
                new ArgumentInfo(SourceOf(parameter), parameter.Type.FullName(), parameter.HasExplicitDefaultValue))));
        return new(problems.Count == 0 ? plugin : null, Place.Of(type), new(problems));
    }

    public static Parsed<GroupInfo> ParseGroup(INamedTypeSymbol record)
    {
        List<Problem> problems = [];
        var group = new GroupInfo(
            record.ContainingNamespace.ToDisplayString(), record.Name, new OptionParser(problems).Parse(record, []));
        return new(problems.Count == 0 ? group : null, Place.Of(record), new(problems));
    }

    private static string? WhyNotConstructible(INamedTypeSymbol type, IMethodSymbol[] constructors) => type switch
    {
        { IsAbstract: true } or { IsStatic: true } or { IsGenericType: true } => "it must not be abstract, static or generic",
        _ when !type.IsReachable() => "it must be public or internal",
        _ when constructors.Length != 1 => $"it must have one public constructor, and has {constructors.Length}",
        _ when constructors[0].Parameters.Count(IsOptions) > 1 => "its constructor must take at most one record of options",
        _ when constructors[0].Parameters.FirstOrDefault(IsPlainValue) is { } value =>
            $"'{value.Name}' is neither a record of options nor a service; move it into the record",
        _ when type.GetMembers().FirstOrDefault(member => member is IPropertySymbol { IsRequired: true }) is { } required =>
            $"nothing sets its required member '{required.Name}'; move it into the record of options",
        _ => null,
    };

    private static bool IsOptions(IParameterSymbol parameter) => parameter.Type.IsRecord;

    private static bool IsPlainValue(IParameterSymbol parameter) => !IsOptions(parameter)
        && (parameter.Type is { IsValueType: true } or { SpecialType: SpecialType.System_String } or IArrayTypeSymbol
            || parameter.Type.IsSdk("IStrategy"));

    private static ArgumentSource SourceOf(IParameterSymbol parameter) => parameter switch
    {
        _ when IsOptions(parameter) => ArgumentSource.Options,
        _ when parameter.Type.FullName() == "global::Microsoft.Extensions.Logging.ILogger" => ArgumentSource.Logger,
        _ => ArgumentSource.Service,
    };
}
