using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk.Registration;

namespace UPure.Cli;

internal static class NewCommand
{
    public static Command Create()
    {
        var kind = new Argument<string>("KIND") { Description = "What to write" }
            .AcceptOnlyFromAmong("attack", "defense", "strategy", "algorithm");
        var name = new Argument<string>("NAME") { Description = "The plugin's name in experiment files, such as my-attack" };
        var output =
            new Option<string>("--out") { Description = "A new or empty folder to write to [default: NAME]", HelpName = "DIR" };
        var command = new Command("new", "Write a plugin project with its test and an experiment") { kind, name, output };
        return command.Does(invocation => Write(
            invocation,
            Enum.Parse<PluginKind>(invocation.Arguments.GetRequiredValue(kind), ignoreCase: true),
            invocation.Arguments.GetRequiredValue(name),
            invocation.Arguments.GetValue(output)));
    }

    private static ExitCode Write(Invocation invocation, PluginKind kind, string name, string? output)
    {
        var project = new PluginProject(kind, name);
        if (new ServiceCollection().AddPlugins([]).Plugins().Any(plugin => plugin.Kind == kind && plugin.Name == project.Name))
        {
            throw new InputException(
                $"There is a built-in {kind.Word} named '{project.Name}'. Choose another name, such as 'my-{project.Name}'.");
        }

        string folder = output ?? project.Name;
        project.WriteTo(folder);
        invocation.Terminal.Info($"""
            Wrote the {kind.Word} '{project.Name}' to {Path.Combine(folder, "src", project.Class)}.cs. In {folder}, run:
              dotnet test                 builds it and checks the plugin contract
              upure run experiment.yaml   trains with it
            """);
        return ExitCode.Done;
    }
}
