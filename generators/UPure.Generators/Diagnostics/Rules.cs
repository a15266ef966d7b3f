using Microsoft.CodeAnalysis;

namespace UPure.Generators;

/// <summary>Every diagnostic. An id never changes its meaning; docs/diagnostics.md has the fix for each.</summary>
internal static class Rules
{
    public static DiagnosticDescriptor WrongInterface { get; } = Error(
        "UP0001", "A plugin implements the interface of its kind", "'{0}' is marked [{1}], so it must implement {2}");

    public static DiagnosticDescriptor MalformedName { get; } = Error(
        "UP0002",
        "A plugin's name is lower-case words joined by hyphens",
        "'{0}' cannot name a plugin: use lower-case words joined by hyphens, other than 'none', such as '{1}'");

    public static DiagnosticDescriptor DuplicateName { get; } = Error(
        "UP0003", "Plugins of one kind have different names", "Another {0} in this project is named '{1}'; rename one of them");

    public static DiagnosticDescriptor UnsupportedOptionType { get; } = Error(
        "UP0004",
        "An option has a type that experiment files can give",
        "Option '{0}' has type '{1}'; use int, double, bool, string, an enum, IntOrAuto or IStrategy");

    public static DiagnosticDescriptor DefaultOutOfRange { get; } = Error(
        "UP0005", "An option's default lies in its range", "Option '{0}' is out of range: {1}");

    public static DiagnosticDescriptor NoUsableConstructor { get; } = Error(
        "UP0006", "A plugin can be constructed", "'{0}' cannot be constructed: {1}");

    public static DiagnosticDescriptor OptionNameTaken { get; } = Error(
        "UP0007", "An option's name is free", "The key '{0}' already belongs to the host or to another option; rename this one");

    public static DiagnosticDescriptor MisplacedAttribute { get; } = Error(
        "UP0008", "An option's attribute fits its type", "[{0}] has no meaning on '{1}', which is not {2}");

    public static DiagnosticDescriptor PropertyIsNoOption { get; } = Error(
        "UP0009", "Options are parameters", "Experiment files cannot set the property '{0}'; make it a parameter of '{1}'");

    public static DiagnosticDescriptor UnseededRandomness { get; } = Warning(
        "UP0010",
        "A plugin's randomness comes from its RandomStream",
        "'{0}' differs from run to run; draw from the RandomStream that the plugin is given");

    public static DiagnosticDescriptor Clock { get; } = Warning(
        "UP0011",
        "A plugin does not read the clock",
        "'{0}' differs from run to run; a plugin's result must not depend on the time");

    public static DiagnosticDescriptor NotAskedFor { get; } = Warning(
        "UP0012",
        "A plugin asks for what the host makes only on request",
        "'{0}' works only in a plugin that asks for it; add 'public bool {1} => true;'");

    private static DiagnosticDescriptor Error(string id, string title, string message) =>
        new(id, title, message, "UPure", DiagnosticSeverity.Error, isEnabledByDefault: true);

    private static DiagnosticDescriptor Warning(string id, string title, string message) =>
        new(id, title, message, "UPure", DiagnosticSeverity.Warning, isEnabledByDefault: true);
}
