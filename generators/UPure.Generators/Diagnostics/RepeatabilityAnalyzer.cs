using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace UPure.Generators;

/// <summary>Warns of what makes a plugin differ from run to run, since a stored stage stands for every later run.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class RepeatabilityAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.UnseededRandomness, Rules.Clock];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(
            Analyze, OperationKind.Invocation, OperationKind.ObjectCreation, OperationKind.PropertyReference);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        ISymbol? member = context.Operation switch
        {
            IInvocationOperation call => call.TargetMethod,
            IObjectCreationOperation creation => creation.Constructor,
            IPropertyReferenceOperation property => property.Property,
            _ => null,
        };
        if (member is not null && IsInPlugin(context.ContainingSymbol) && RuleFor(member) is { } rule)
        {
            string type = member.ContainingType.Name;
            string name = member.Name == ".ctor" ? $"new {type}()" : $"{type}.{member.Name}";
            context.ReportDiagnostic(Diagnostic.Create(rule, context.Operation.Syntax.GetLocation(), name));
        }
    }

    private static DiagnosticDescriptor? RuleFor(ISymbol member) => (member.ContainingType.ToDisplayString(), member.Name) switch
    {
        ("System.Random", "Shared") => Rules.UnseededRandomness,
        ("System.Random", ".ctor") when member is IMethodSymbol { Parameters.IsEmpty: true } => Rules.UnseededRandomness,
        ("System.Guid", "NewGuid" or "CreateVersion7") => Rules.UnseededRandomness,
        ("System.Security.Cryptography.RandomNumberGenerator", _) => Rules.UnseededRandomness,

        // Both are salted anew in each process, which makes them a poor seed.
        ("System.HashCode", "Combine" or "ToHashCode") or ("string", "GetHashCode") => Rules.UnseededRandomness,
        ("System.DateTime" or "System.DateTimeOffset", "Now" or "UtcNow" or "Today") => Rules.Clock,
        ("System.Environment", "TickCount" or "TickCount64") => Rules.Clock,
        ("System.TimeProvider", "GetUtcNow" or "GetLocalNow" or "GetTimestamp") => Rules.Clock,
        ("System.Diagnostics.Stopwatch", "StartNew" or "GetTimestamp" or ".ctor") => Rules.Clock,
        _ => null,
    };

    private static bool IsInPlugin(ISymbol symbol) => symbol.ContainingType is { } type && (IsPlugin(type) || IsInPlugin(type));

    private static bool IsPlugin(INamedTypeSymbol type) =>
        type.GetAttributes().Any(attribute => attribute.AttributeClass?.BaseType.IsSdk("PluginAttribute") == true);
}
