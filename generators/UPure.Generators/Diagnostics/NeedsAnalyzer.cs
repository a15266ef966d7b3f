using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace UPure.Generators;

/// <summary>Warns where a plugin uses something that the host makes only on request, and does not ask for it.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class NeedsAnalyzer : DiagnosticAnalyzer
{
    private static readonly (string Contract, string Context, string Member, string Request)[] Needs =
    [
        ("IPoisoner", "PoisonerContext", "Surrogate", "NeedsSurrogate"),
        ("IPoolFilter", "FilterContext", "Network", "NeedsModel"),
        ("IPurifier", "StepContext", "Once", "StoresFit"),
    ];

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.NotAskedFor];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(Analyze, OperationKind.Invocation, OperationKind.PropertyReference);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        ISymbol member = context.Operation is IInvocationOperation call
            ? call.TargetMethod
            : ((IPropertyReferenceOperation)context.Operation).Property;
        var plugin = context.ContainingSymbol.ContainingType;
        foreach (var need in Needs.Where(need => need.Member == member.Name && member.ContainingType.IsSdk(need.Context)))
        {
            var request =
                plugin?.AllInterfaces.FirstOrDefault(contract => contract.IsSdk(need.Contract))?.GetMembers(need.Request)[0];
            if (request is not null
                && plugin!.FindImplementationForInterfaceMember(request)?.ContainingType.IsSdk(need.Contract) == true)
            {
                context.ReportDiagnostic(
                    Diagnostic.Create(Rules.NotAskedFor, context.Operation.Syntax.GetLocation(), need.Member, need.Request));
            }
        }
    }
}
