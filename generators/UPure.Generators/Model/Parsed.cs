using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace UPure.Generators;

/// <summary>A model, which is null if it has problems. The place stands beside it, so moving code regenerates nothing.</summary>
internal sealed record Parsed<T>(T? Model, Place Place, EquatableArray<Problem> Problems)
    where T : class;

/// <summary>A diagnostic that holds on to no syntax tree.</summary>
internal sealed record Problem(DiagnosticDescriptor Rule, Place Place, EquatableArray<string> Arguments)
{
    public static Problem At(ISymbol symbol, DiagnosticDescriptor rule, params string[] arguments) =>
        new(rule, Place.Of(symbol), new(arguments));

    public Diagnostic ToDiagnostic() =>
        Diagnostic.Create(Rule, Location.Create(Place.Path, Place.Span, Place.Lines), [.. Arguments]);
}

internal sealed record Place(string Path, TextSpan Span, LinePositionSpan Lines)
{
    public static Place Of(ISymbol symbol)
    {
        var location = symbol.Locations[0];
        return new(location.SourceTree?.FilePath ?? "", location.SourceSpan, location.GetLineSpan().Span);
    }
}
