namespace UPure.Sdk.Testing;

/// <summary>A plugin broke a rule of <see cref="PluginContract"/>. The message names the rule and the usual remedy.</summary>
public sealed class PluginContractException : Exception
{
    internal PluginContractException(string message)
        : base(message)
    {
    }
}
