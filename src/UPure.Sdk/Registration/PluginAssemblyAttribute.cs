using System.ComponentModel;
using Microsoft.Extensions.DependencyInjection;

namespace UPure.Sdk.Registration;

/// <summary>The generator puts this on each assembly that has plugins, so that a host finds them without a scan.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class PluginAssemblyAttribute : Attribute
{
    /// <summary>Adds one <see cref="PluginDescriptor"/> for each plugin of the assembly.</summary>
    public abstract void AddTo(IServiceCollection services);
}
