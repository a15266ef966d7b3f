namespace UPure.Sdk.Registration;

/// <summary>Gives a partial record of the host's own options the generated members <c>Descriptors</c> and <c>Bind</c>.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class OptionGroupAttribute : Attribute;
