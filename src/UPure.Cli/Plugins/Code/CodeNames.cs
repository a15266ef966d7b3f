using System.Collections.Immutable;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Runtime.InteropServices;

namespace UPure.Cli;

/// <summary>
/// Puts metadata's row numbers, which any edit shifts, into words that stay. The compiler numbers the names that it makes up
/// too, so those are numbered anew in the order in which they are met.
/// </summary>
/// <param name="metadata">One assembly's.</param>
/// <param name="reach">Hears of each type and member that is named.</param>
internal sealed class CodeNames(MetadataReader metadata, Action<EntityHandle> reach) : ISignatureTypeProvider<string, object?>
{
    private readonly Dictionary<string, int> madeUp = [];

    public string OfToken(int token) => MetadataTokens.Handle(token) is { Kind: HandleKind.UserString } text
        ? Convert.ToHexString(MemoryMarshal.AsBytes(metadata.GetUserString((UserStringHandle)text).AsSpan()))
        : Of(MetadataTokens.EntityHandle(token));

    public string Of(EntityHandle handle)
    {
        if (handle.IsNil)
        {
            return "";
        }

        reach(handle);
        return handle.Kind switch
        {
            HandleKind.TypeDefinition => Of(metadata.GetTypeDefinition((TypeDefinitionHandle)handle)),
            HandleKind.TypeReference => Resolve((TypeReferenceHandle)handle).Type,
            HandleKind.TypeSpecification =>
                metadata.GetTypeSpecification((TypeSpecificationHandle)handle).DecodeSignature(this, null),
            HandleKind.MethodDefinition => Of(metadata.GetMethodDefinition((MethodDefinitionHandle)handle)),
            HandleKind.FieldDefinition => Of(metadata.GetFieldDefinition((FieldDefinitionHandle)handle)),
            HandleKind.MemberReference => Of(metadata.GetMemberReference((MemberReferenceHandle)handle)),
            HandleKind.MethodSpecification => Of(metadata.GetMethodSpecification((MethodSpecificationHandle)handle)),
            HandleKind.StandaloneSignature => Of(metadata.GetStandaloneSignature((StandaloneSignatureHandle)handle)),
            _ => throw new BadImageFormatException($"Code refers to a {handle.Kind}."),
        };
    }

    /// <summary>As <see cref="Type.FullName"/> has it.</summary>
    public string FullName(TypeDefinitionHandle handle)
    {
        var type = metadata.GetTypeDefinition(handle);
        return type.IsNested
            ? $"{FullName(type.GetDeclaringType())}+{metadata.GetString(type.Name)}"
            : Qualified(type.Namespace, metadata.GetString(type.Name));
    }

    /// <summary>The assembly of a type from elsewhere, and the type's full name.</summary>
    public (AssemblyName? Assembly, string Type) Resolve(TypeReferenceHandle handle)
    {
        var type = metadata.GetTypeReference(handle);
        var (scope, name) = (type.ResolutionScope, metadata.GetString(type.Name));
        return scope.Kind switch
        {
            HandleKind.TypeReference when Resolve((TypeReferenceHandle)scope) is var (assembly, outer) =>
                (assembly, $"{outer}+{name}"),
            HandleKind.AssemblyReference =>
                (metadata.GetAssemblyReference((AssemblyReferenceHandle)scope).GetAssemblyName(),
                    Qualified(type.Namespace, name)),
            _ => (null, Qualified(type.Namespace, name)),
        };
    }

    /// <summary>The type without its type arguments.</summary>
    public EntityHandle GenericTypeOf(EntityHandle type)
    {
        if (type.Kind != HandleKind.TypeSpecification)
        {
            return type;
        }

        var signature = metadata.GetBlobReader(metadata.GetTypeSpecification((TypeSpecificationHandle)type).Signature);
        return signature.ReadSignatureTypeCode() == SignatureTypeCode.GenericTypeInstance
            && signature.ReadSignatureTypeCode() == SignatureTypeCode.TypeHandle
            ? signature.ReadTypeHandle()
            : type;
    }

    /// <summary>The full name of a constructor's type, which is not reached by this.</summary>
    public string OwnerOf(EntityHandle constructor) =>
        constructor.Kind == HandleKind.MethodDefinition
            ? FullName(metadata.GetMethodDefinition((MethodDefinitionHandle)constructor).GetDeclaringType())
        : metadata.GetMemberReference((MemberReferenceHandle)constructor).Parent is { Kind: HandleKind.TypeReference } type
            ? Resolve((TypeReferenceHandle)type).Type
        : "";

    public string GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte rawTypeKind) => Of(handle);

    public string GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte rawTypeKind) => Of(handle);

    public string GetTypeFromSpecification(
        MetadataReader reader, object? genericContext, TypeSpecificationHandle handle, byte rawTypeKind) =>
        Of(handle);

    public string GetPrimitiveType(PrimitiveTypeCode typeCode) => typeCode.ToString();

    public string GetSZArrayType(string elementType) => $"{elementType}[]";

    public string GetArrayType(string elementType, ArrayShape shape) => $"{elementType}[{shape.Rank}]";

    public string GetByReferenceType(string elementType) => $"{elementType}&";

    public string GetPointerType(string elementType) => $"{elementType}*";

    public string GetPinnedType(string elementType) => $"{elementType} pinned";

    public string GetModifiedType(string modifier, string unmodifiedType, bool isRequired) => $"{unmodifiedType} mod({modifier})";

    public string GetGenericInstantiation(string genericType, ImmutableArray<string> typeArguments) =>
        $"{genericType}<{string.Join(',', typeArguments)}>";

    public string GetGenericTypeParameter(object? genericContext, int index) => $"!{index}";

    public string GetGenericMethodParameter(object? genericContext, int index) => $"!!{index}";

    public string GetFunctionPointerType(MethodSignature<string> signature) =>
        $"{signature.Header.RawValue} {signature.GenericParameterCount}"
        + $"({string.Join(',', signature.ParameterTypes)}){signature.ReturnType}";

    private string Of(TypeDefinition type) =>
        type.IsNested ? Member(type.GetDeclaringType(), type.Name) : Qualified(type.Namespace, Stable("", type.Name));

    private string Of(MethodDefinition method) =>
        $"{Member(method.GetDeclaringType(), method.Name)} {GetFunctionPointerType(method.DecodeSignature(this, null))}";

    private string Of(FieldDefinition field) =>
        $"{Member(field.GetDeclaringType(), field.Name)} {field.DecodeSignature(this, null)}";

    private string Of(MemberReference member) => $"{Of(member.Parent)} {Member(GenericTypeOf(member.Parent), member.Name)} "
        + (member.GetKind() == MemberReferenceKind.Field
            ? member.DecodeFieldSignature(this, null)
            : GetFunctionPointerType(member.DecodeMethodSignature(this, null)));

    private string Of(MethodSpecification method) =>
        GetGenericInstantiation(Of(method.Method), method.DecodeSignature(this, null));

    private string Of(StandaloneSignature signature) => signature.GetKind() == StandaloneSignatureKind.Method
        ? GetFunctionPointerType(signature.DecodeMethodSignature(this, null))
        : string.Join(',', signature.DecodeLocalSignature(this, null));

    private string Member(EntityHandle owner, StringHandle name)
    {
        string type = Of(owner);
        return $"{type}/{Stable(type, name)}";
    }

    private string Stable(string owner, StringHandle handle)
    {
        string name = metadata.GetString(handle);
        if (!name.StartsWith('<'))
        {
            return name;
        }

        madeUp.TryAdd($"{owner}/{name}", madeUp.Count);
        return $"<{madeUp[$"{owner}/{name}"]}>";
    }

    private string Qualified(StringHandle space, string name) => space.IsNil
        ? name
        : $"{metadata.GetString(space)}.{name}".TrimStart('.');
}
