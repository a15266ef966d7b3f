using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Imaging;

namespace UPure.Cli;

internal static class NewCommand
{
    public static Command Create()
    {
        var kind = new Argument<string>("KIND") { Description = "What to write; a defense is a purifier" }
            .AcceptOnlyFromAmong([.. PluginProject.Kinds.Keys]);
        var name = new Argument<string>("NAME") { Description = "The plugin's name in experiment files, such as my-attack" };
        var output =
            new Option<string>("--out") { Description = "A new or empty folder to write to [default: NAME]", HelpName = "DIR" };
        var command = new Command("new", "Write a plugin project with its test and an experiment") { kind, name, output };
        return command.Does(invocation => Write(
            invocation,
            invocation.Arguments.GetRequiredValue(kind),
            invocation.Arguments.GetRequiredValue(name),
            invocation.Arguments.GetValue(output)));
    }

    private static ExitCode Write(Invocation invocation, string template, string name, string? output)
    {
        var project = new PluginProject(template, name);
        var kind = project.Kind;
        var builtIn = new ServiceCollection().AddPlugins([]).Plugins();
        if (builtIn.FirstOrDefault(plugin => plugin.Kind == kind && plugin.Name == project.Name) is { } taken)
        {
            string clash = $"There is a built-in {kind.Word} named '{project.Name}'";
            invocation.Terminal.Warn(taken.IsReserved()
                ? throw new InputException($"{clash}. Choose another name, such as 'my-{project.Name}'.")
                : $"{clash}. Yours will take its place wherever it is loaded.");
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
