using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using UPure.Experiments;
using UPure.Orchestration;
using UPure.Sdk.Registration;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>One call of a command: its arguments, its streams and its host.</summary>
internal sealed class Invocation(ParseResult arguments, Terminal terminal, CancellationToken cancellation) : IDisposable
{
    private IHost? host;

    public ParseResult Arguments => arguments;

    /// <summary>For data.</summary>
    public TextWriter Output => arguments.InvocationConfiguration.Output;

    /// <summary>For progress and messages.</summary>
    public Terminal Terminal => terminal;

    /// <summary>Set by Ctrl+C and SIGTERM.</summary>
    public CancellationToken Cancellation => cancellation;

    /// <summary>The plugins named by <c>--plugins</c> and by an experiment file, as absolute paths.</summary>
    public IReadOnlyList<string> PluginPaths { get; private set; } = [];

    /// <summary>These options with their values, as far as they were typed.</summary>
    public IReadOnlyList<string> Typed(params Option[] options) =>
    [
        .. from option in options
           from token in arguments.GetResult(option)?.Tokens ?? []
           from word in new[] { option.Name, token.Value }
           select word,
    ];

    /// <summary>
    /// Builds the host with the built-in plugins, those of <c>--plugins</c> and <paramref name="morePlugins"/>. It supplies
    /// the catalog, the data loader, the planning, the workspace and the stage runner.
    /// </summary>
    public IServiceProvider BuildHost(IEnumerable<string>? morePlugins = null)
    {
        var named = (arguments.GetValue(CommonOptions.Plugins) ?? []).Concat(morePlugins ?? []);
        PluginPaths = [.. named.Select(Path.GetFullPath).Distinct()];
        var builder = Host.CreateEmptyApplicationBuilder(new() { ApplicationName = "upure" });
        builder.Logging.AddProvider(new TerminalLogger(terminal)).AddFilter("System", LogLevel.None);

        // Workers, whose command is hidden, would repeat what their run has said.
        builder.Services.AddPlugins(PluginPaths, arguments.CommandResult.Command.Hidden ? null : terminal.Warn);
        builder.Services
            .AddSingleton(services => new PluginCatalog(services.GetServices<PluginDescriptor>()))
            .AddSingleton(services => new DataLoader(services))
            .AddSingleton(services =>
                new Planning(services.GetRequiredService<PluginCatalog>(), services.GetRequiredService<DataLoader>(), services))
            .AddSingleton(_ => Workspace.Open(arguments.GetRequiredValue(CommonOptions.Workspace)))
            .AddSingleton<StageRunner>();
        host = builder.Build();
        return host.Services;
    }

    public void Dispose() => host?.Dispose();
}
