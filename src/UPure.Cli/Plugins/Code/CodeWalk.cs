using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace UPure.Cli;

/// <summary>
/// Writes the reachable part of one assembly into a <see cref="PluginCode"/>. A class that is reached counts whole, since its
/// instances can be called in ways that no instruction shows. Of a static class, only the methods that are called count.
/// </summary>
internal sealed class CodeWalk
{
    private const string Registration = "GeneratedPluginAssemblyAttribute";
    private const string RegistrationNamespace = "Microsoft.Extensions.DependencyInjection";
    private readonly PluginCode code;
    private readonly PEReader image;
    private readonly MetadataReader metadata;
    private readonly CodeNames names;
    private readonly HashSet<EntityHandle> reached = [];
    private bool whole;

    public CodeWalk(PluginCode code, PEReader image, MetadataReader metadata)
    {
        (this.code, this.image, this.metadata) = (code, image, metadata);
        names = new(metadata, Reach);

        // The first type is the module, whose initializers run whichever plugin is used.
        Reach(metadata.TypeDefinitions.First());
    }

    public string Name => metadata.GetString(metadata.GetAssemblyDefinition().Name);

    public bool IsRegisteredByGenerator => metadata.TypeDefinitions.Select(metadata.GetTypeDefinition)
        .Any(type => metadata.GetString(type.Name).EndsWith(Registration, StringComparison.Ordinal));

    /// <summary>Takes in a type with all its methods. False if the assembly does not define it.</summary>
    public bool Reach(string fullName)
    {
        var type = metadata.TypeDefinitions.FirstOrDefault(type => names.FullName(type) == fullName);
        if (!type.IsNil)
        {
            ReachWhole(type);
        }

        return !type.IsNil;
    }

    /// <summary>Takes in all that reflection could find, but the generated registration, which holds the doc comments.</summary>
    public void ReachAll()
    {
        if (whole)
        {
            return;
        }

        whole = true;
        bool generated = IsRegisteredByGenerator;
        var types = metadata.TypeDefinitions.Select(type => (Handle: type, Name: names.FullName(type)))
            .Where(type => !type.Name.Contains('<', StringComparison.Ordinal))
            .Where(type => !(generated && type.Name.StartsWith(RegistrationNamespace + ".Add", StringComparison.Ordinal)));
        types.OrderBy(type => type.Name, StringComparer.Ordinal).ToList().ForEach(type => ReachWhole(type.Handle));
        foreach (var resource in metadata.ManifestResources.Select(metadata.GetManifestResource)
            .Where(resource => resource.Implementation.IsNil))
        {
            var content = image.GetSectionData(
                image.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress + (int)resource.Offset).GetReader();
            code.Write(metadata.GetString(resource.Name));
            code.Write(content.ReadBytes(content.ReadInt32()));
        }

        foreach (var reference in metadata.AssemblyReferences)
        {
            code.ReachAll(metadata.GetAssemblyReference(reference).GetAssemblyName());
        }
    }

    private void ReachWhole(TypeDefinitionHandle type)
    {
        Reach(type);
        metadata.GetTypeDefinition(type).GetMethods().ToList().ForEach(method => Reach(method));
    }

    private void Reach(EntityHandle handle)
    {
        if (reached.Add(handle))
        {
            code.Later(() => Write(handle));
        }
    }

    private void Write(EntityHandle handle)
    {
        switch (handle.Kind)
        {
            case HandleKind.TypeDefinition:
                WriteType((TypeDefinitionHandle)handle);
                break;
            case HandleKind.MethodDefinition:
                WriteMethod((MethodDefinitionHandle)handle);
                break;
            case HandleKind.FieldDefinition:
                WriteField((FieldDefinitionHandle)handle);
                break;
            case HandleKind.TypeReference when names.Resolve((TypeReferenceHandle)handle) is ({ } assembly, var type):
                code.Reach(assembly, type);
                break;
            case HandleKind.MemberReference:
                Follow(metadata.GetMemberReference((MemberReferenceHandle)handle));
                break;
        }
    }

    private void Follow(MemberReference member)
    {
        string name = metadata.GetString(member.Name);
        var owner = names.GenericTypeOf(member.Parent);
        if (owner.Kind == HandleKind.TypeDefinition)
        {
            // A member of one of our own generic types is referred to by its name.
            metadata.GetTypeDefinition((TypeDefinitionHandle)owner).GetMethods()
                .Where(method => metadata.StringComparer.Equals(metadata.GetMethodDefinition(method).Name, name))
                .ToList().ForEach(method => Reach(method));
        }
        else if (owner.Kind == HandleKind.TypeReference && LooksUpCode(names.Resolve((TypeReferenceHandle)owner).Type, name))
        {
            ReachAll();
        }
    }

    private static bool LooksUpCode(string type, string member) => type switch
    {
        "System.Type" => member is not ("GetTypeFromHandle" or "op_Equality" or "op_Inequality" or "get_FullName"),
        "System.Reflection.MemberInfo" => member != "get_Name",
        "System.Activator" or "System.AppDomain" or "System.Delegate" => member is not ("Combine" or "Remove"),
        _ => type.StartsWith("System.Reflection.", StringComparison.Ordinal)
            || type.StartsWith("System.Resources.", StringComparison.Ordinal)
            || type.StartsWith("System.Runtime.Loader.", StringComparison.Ordinal)
            || type.StartsWith("Microsoft.CSharp.", StringComparison.Ordinal),
    };

    private void WriteType(TypeDefinitionHandle handle)
    {
        const TypeAttributes Static = TypeAttributes.Abstract | TypeAttributes.Sealed;
        var type = metadata.GetTypeDefinition(handle);
        string name = metadata.GetString(type.Name);
        var interfaces = type.GetInterfaceImplementations()
            .Select(each => names.Of(metadata.GetInterfaceImplementation(each).Interface));
        var overrides = type.GetMethodImplementations().Select(metadata.GetMethodImplementation)
            .Select(each => $"{names.Of(each.MethodDeclaration)}={names.Of(each.MethodBody)}");
        var layout = type.GetLayout();
        code.Write($"{names.Of(handle)} {type.Attributes} {layout.Size} {layout.PackingSize} {names.Of(type.BaseType)}");
        code.Write(string.Join(' ', [.. interfaces, .. overrides]));
        WriteAttributes(type.GetCustomAttributes());

        // The compiler keeps the lambdas of a whole class in "<>c", and the constant arrays of a whole assembly in one type.
        bool byMember = (type.Attributes & Static) == Static || name is "<>c" or "<PrivateImplementationDetails>";
        foreach (var method in type.GetMethods())
        {
            if (!byMember || metadata.StringComparer.Equals(metadata.GetMethodDefinition(method).Name, ".cctor"))
            {
                Reach(method);
            }
        }

        if (!byMember)
        {
            type.GetFields().ToList().ForEach(field => Reach(field));
            type.GetProperties().ToList()
                .ForEach(property => WriteAttributes(metadata.GetPropertyDefinition(property).GetCustomAttributes()));
        }
    }

    // The field of a constant array is named by the hash of its content.
    private void WriteField(FieldDefinitionHandle handle)
    {
        var field = metadata.GetFieldDefinition(handle);
        code.Write($"{names.Of(handle)} {field.Attributes} {field.GetOffset()}");
        WriteConstant(field.GetDefaultValue());
        WriteAttributes(field.GetCustomAttributes());
    }

    private void WriteMethod(MethodDefinitionHandle handle)
    {
        var method = metadata.GetMethodDefinition(handle);
        code.Write($"{names.Of(handle)} {method.Attributes} {method.ImplAttributes}");
        WriteAttributes(method.GetCustomAttributes());
        foreach (var parameter in method.GetParameters().Select(metadata.GetParameter))
        {
            // An option is a parameter, with its default and its attributes.
            code.Write(metadata.GetString(parameter.Name));
            WriteConstant(parameter.GetDefaultValue());
            WriteAttributes(parameter.GetCustomAttributes());
        }

        if (method.GetImport() is { Module.IsNil: false } import)
        {
            string library = metadata.GetString(metadata.GetModuleReference(import.Module).Name);
            code.Write($"{library} {metadata.GetString(import.Name)} {import.Attributes}");
            code.ReachNative(library);
        }

        if (method.RelativeVirtualAddress != 0)
        {
            var body = image.GetMethodBody(method.RelativeVirtualAddress);
            code.Write($"{names.Of(body.LocalSignature)} {body.LocalVariablesInitialized}");
            code.Write(Instructions.Text(body, names.OfToken));
        }
    }

    private void WriteConstant(ConstantHandle constant) =>
        code.Write(constant.IsNil ? [] : metadata.GetBlobBytes(metadata.GetConstant(constant).Value));

    private void WriteAttributes(CustomAttributeHandleCollection attributes)
    {
        foreach (var attribute in attributes.Select(metadata.GetCustomAttribute).Where(attribute => !IsForTools(attribute)))
        {
            string constructor = names.Of(attribute.Constructor);
            code.Write(constructor);
            code.Write(metadata.GetBlobBytes(attribute.Value));

            // An attribute names a type as text, for somebody's reflection.
            if (constructor.Contains("System.Type", StringComparison.Ordinal))
            {
                ReachAll();
            }
        }
    }

    /// <summary>Whether only compilers and debuggers read it.</summary>
    private bool IsForTools(CustomAttribute attribute)
    {
        string type = names.OwnerOf(attribute.Constructor);
        return type.EndsWith("StateMachineAttribute", StringComparison.Ordinal)
            || type.StartsWith("System.Runtime.CompilerServices.Nullable", StringComparison.Ordinal)
            || type.StartsWith("System.Diagnostics.", StringComparison.Ordinal)
            || type.StartsWith("System.CodeDom.", StringComparison.Ordinal);
    }
}
