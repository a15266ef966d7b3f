using Microsoft.CodeAnalysis;

namespace UPure.Generators;

internal static class Symbols
{
    public static string FullName(this ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    public static bool IsSdk(this ITypeSymbol? type, string name) =>
        type?.Name == name && type.FullName() == $"global::UPure.Sdk.{name}";

    public static AttributeData? SdkAttribute(this ISymbol symbol, string name) =>
        symbol.GetAttributes().FirstOrDefault(attribute => attribute.AttributeClass.IsSdk(name + "Attribute"));

    /// <summary>Whether generated code, which stands in a file and class of its own, may name the symbol.</summary>
    public static bool IsReachable(this ISymbol symbol) =>
        symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Internal or Accessibility.ProtectedOrInternal
        && symbol is not INamedTypeSymbol { IsFileLocal: true }
        && (symbol.ContainingType?.IsReachable() ?? true);
}
