using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace UPure.Generators.Tests;

/// <summary>Compiles source text with the generator, as a plugin's project would.</summary>
internal static class PluginCompiler
{
    private const string Usings =
        "global using System; global using System.Linq; global using System.Collections.Generic;" +
        " global using UPure.Imaging; global using UPure.Sdk;";

    private static readonly MetadataReference[] Libraries =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path) is "UPure.Sdk.dll" or "UPure.Imaging.dll" or "TorchSharp.dll"
                || Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal)
                || Path.GetFileName(path).StartsWith("Microsoft.Extensions.", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static CSharpCompilation Parse(string source, string name = "Sample") => CSharpCompilation.Create(
        name,
        [CSharpSyntaxTree.ParseText(source, path: "Plugin.cs", encoding: Encoding.UTF8), CSharpSyntaxTree.ParseText(
            Usings, encoding: Encoding.UTF8)],
        Libraries,
        new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable, deterministic: true));

    public static GeneratorDriver Driver() =>
        CSharpGeneratorDriver.Create(
            [new PluginGenerator().AsSourceGenerator()], driverOptions: new(default, trackIncrementalGeneratorSteps: true));

    /// <summary>The assembly's bytes. Any warning, in the source or in what is generated, fails the test.</summary>
    public static byte[] Emit(this Compilation compilation, EmitOptions? options = null)
    {
        Driver().RunGeneratorsAndUpdateCompilation(compilation, out var generated, out var problems);
        using var image = new MemoryStream();
        var faults =
            problems.Concat(generated.Emit(image, options: options).Diagnostics)
                .Where(fault => fault.Severity >= DiagnosticSeverity.Warning);
        Assert.Empty(faults.Select(fault => fault.ToString()));
        return image.ToArray();
    }
}
