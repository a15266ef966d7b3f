using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using UPure.Generators.Tests;
using UPure.Sdk.Registration;
using UPure.Sdk.Testing;

namespace UPure.Plugins.Tests.Contracts;

public sealed class TemplateTests
{
    private static readonly string Folder = Repository.PathOf("src/UPure.Cli/Templates");

    public static TheoryData<string> Templates =>
        [.. Directory.GetDirectories(Folder).Select(Path.GetFileName).OfType<string>().Where(
            name => name is not ("project" or "python"))];

    [Theory]
    [MemberData(nameof(Templates))]
    public void What_upure_new_writes_keeps_the_contract(string template)
    {
        byte[] assembly = PluginCompiler.Parse(File.ReadAllText(Path.Combine(Folder, template, "src", "Example.cs"))).Emit();
        var services = new ServiceCollection();
        Assembly.Load(assembly).GetCustomAttribute<PluginAssemblyAttribute>()!.AddTo(services);
        var plugin = (PluginDescriptor)services.Single().ImplementationInstance!;
        PluginContract.Verify(() => plugin.Create(new Dictionary<string, object> { ["steps"] = 3 }, null!));
    }
}
