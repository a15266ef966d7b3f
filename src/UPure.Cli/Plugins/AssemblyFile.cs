using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using UPure.Imaging;
using UPure.Sdk.Registration;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>What an assembly's metadata says. Reading it runs none of its code.</summary>
internal sealed record AssemblyFile(
    string Path, string Name, bool HasPlugins, IReadOnlyList<AssemblyName> References, IReadOnlyList<string> NativeLibraries)
{
    /// <summary>Null if the file is not a .NET assembly that can be run.</summary>
    public static AssemblyFile? Read(string path)
    {
        try
        {
            using var image = new PEReader(File.OpenRead(path));
            return image.HasMetadata && image.GetMetadataReader() is { IsAssembly: true } metadata ? From(path, metadata) : null;
        }
        catch (BadImageFormatException)
        {
            return null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: this plugin file cannot be read. {FileFaults.Describe(fault)}", fault);
        }
    }

    private static AssemblyFile From(string path, MetadataReader metadata) => new(
        path,
        metadata.GetString(metadata.GetAssemblyDefinition().Name),
        metadata.TypeReferences.Select(metadata.GetTypeReference).Any(type => IsMarker(metadata, type)),
        [.. metadata.AssemblyReferences.Select(reference => metadata.GetAssemblyReference(reference).GetAssemblyName())],
        [
            .. Enumerable.Range(1, metadata.GetTableRowCount(TableIndex.ModuleRef))
                .Select(row => metadata.GetString(metadata.GetModuleReference(MetadataTokens.ModuleReferenceHandle(row)).Name)),
        ]);

    private static bool IsMarker(MetadataReader metadata, TypeReference type) =>
        metadata.StringComparer.Equals(type.Name, nameof(PluginAssemblyAttribute))
        && metadata.StringComparer.Equals(type.Namespace, typeof(PluginAssemblyAttribute).Namespace!);
}
