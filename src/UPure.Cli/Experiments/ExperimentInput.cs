using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;

namespace UPure.Cli;

/// <summary>An experiment file from the command line, expanded with the plugins that it names.</summary>
internal sealed record ExperimentInput(Plan Plan, IServiceProvider Services)
{
    public static Argument<string> File { get; } = new("FILE") { Description = "The experiment file" };

    public static Argument<string[]> Overrides { get; } = new("key=value")
    {
        Description = "Replaces a key's value, or its whole axis: training.steps=100 'seed=[0,1,2]'",
    };

    public static ExperimentInput Read(Invocation invocation, string path)
    {
        var file = ExperimentFile.Load(path, invocation.Arguments.GetValue(Overrides) ?? []);
        var services = invocation.BuildHost(file.PluginPaths);
        var plan = file.Expand(services.GetRequiredService<PluginCatalog>(), services);
        foreach (string warning in plan.Warnings)
        {
            invocation.Terminal.Warn(warning);
        }

        return new(plan, services);
    }
}
