using System.Reflection;
using System.Security.Cryptography;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk.Registration;

namespace UPure.Cli;

/// <summary>
/// An assembly of plugins that is no part of this program. Whatever goes wrong in loading it is reported under its name.
/// </summary>
internal sealed class OutsideAssembly
{
    private readonly AssemblyFile file;
    private readonly PluginLoadContext context;

    public OutsideAssembly(AssemblyFile file)
    {
        this.file = file;
        context =
            Blamed($"the plugin {file.Name} has a damaged .deps.json; build it again", () => new PluginLoadContext(file.Path));
        Fingerprint =
            Convert.ToHexStringLower(SHA256.HashData([.. new PluginDependencies(file, context).Collect().SelectMany(Digest)]));
    }

    public string Fingerprint { get; }

    public IReadOnlyList<PluginDescriptor> Load() => Blamed<IReadOnlyList<PluginDescriptor>>(
        $"the plugin {file.Name} does not load; build it again with this upure's UPure.Sdk",
        () =>
        {
            var services = new ServiceCollection();
            context.LoadFromAssemblyPath(file.Path).GetCustomAttribute<PluginAssemblyAttribute>()?.AddTo(services);
            return [.. services.Plugins().Select(Adopt)];
        });

    private static byte[] Digest(string path)
    {
        using var stream = File.OpenRead(path);
        return SHA256.HashData(stream);
    }

    private PluginDescriptor Adopt(PluginDescriptor plugin) => new()
    {
        Kind = plugin.Kind,
        Name = plugin.Name,
        Summary = plugin.Summary,
        Revision = plugin.Revision,
        Implementation = plugin.Implementation,
        Options = plugin.Options,
        Fingerprint = Fingerprint,
        Code = new(() => PluginCode.HashOf(file.Path, plugin.Implementation.FullName!) ?? Fingerprint),
        Create = (values, services) =>
            Blamed($"the constructor of the {plugin.Kind.Word} '{plugin.Name}' failed", () => plugin.Create(values, services)),
    };

    private T Blamed<T>(string failure, Func<T> attempt)
    {
        try
        {
            return attempt();
        }
        catch (Exception fault) when (fault is not InputException)
        {
            throw new InputException($"{file.Path}: {failure}. {fault.GetBaseException().Message.Trim()}", fault);
        }
    }
}
