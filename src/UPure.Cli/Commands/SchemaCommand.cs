using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Sdk.Registration;

namespace UPure.Cli;

internal static class SchemaCommand
{
    public static Command Create()
    {
        var file = new Argument<string?>("FILE")
        {
            Description = "An experiment file whose plugins the schema should know too",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("schema", "Print the JSON Schema of experiment files, for completion and checking in editors")
        {
            file,
            CommonOptions.Plugins,
        };
        return command.Does(invocation =>
        {
            var services = invocation.BuildHost(
                invocation.Arguments.GetValue(file) is { } path ? ExperimentFile.Load(path, []).PluginPaths : null);
            invocation.Output.WriteJson(ExperimentSchema.Build(new(services.GetServices<PluginDescriptor>())));
            return ExitCode.Done;
        });
    }
}
