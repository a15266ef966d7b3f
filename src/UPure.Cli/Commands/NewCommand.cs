using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Imaging;

namespace UPure.Cli;

internal static class NewCommand
{
    private static readonly Argument<string> Kind =
        new Argument<string>("KIND") { Description = "What to write; a defense is a purifier" }
            .AcceptOnlyFromAmong([.. PluginProject.Kinds.Keys]);

    private static readonly Argument<string> Name =
        new("NAME") { Description = "The plugin's name in experiment files, such as my-attack" };

    private static readonly Option<string> Output = new("--out")
    {
        Description = "A new or empty folder to write to, or a project of 'upure new' to add to [default: NAME]",
        HelpName = "DIR",
    };

    private static readonly Option<bool> Python =
        new("--python") { Description = "Write a script for 'use: command', which needs only NumPy" };

    public static Command Create() => new Command("new", "Write a plugin with its test and an experiment, in C# or in Python")
    {
        Kind, Name, Output, Python,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var arguments = invocation.Arguments;
        var project = new PluginProject(arguments.GetRequiredValue(Kind), arguments.GetRequiredValue(Name));
        string folder = arguments.GetValue(Output) ?? project.Name;
        if (arguments.GetValue(Python))
        {
            string run = project.WriteScriptTo(folder);
            invocation.Terminal.Info(
                $"Wrote {Path.Combine(folder, project.Script)}. In {folder}, run:\n  upure run {run}   trains with it");
            return ExitCode.Done;
        }

        var kind = project.Kind;
        var builtIn = new ServiceCollection().AddPlugins([]).Plugins();
        if (builtIn.FirstOrDefault(plugin => plugin.Kind == kind && plugin.Name == project.Name) is { } taken)
        {
            string clash = $"There is a built-in {kind.Word} named '{project.Name}'";
            invocation.Terminal.Warn(taken.IsReserved()
                ? throw new InputException($"{clash}. Choose another name, such as 'my-{project.Name}'.")
                : $"{clash}. Yours will take its place wherever it is loaded.");
        }

        string experiment = project.WriteTo(folder);
        invocation.Terminal.Info($"""
            Wrote the {kind.Word} '{project.Name}' to {Path.Combine(folder, "src", project.Class)}.cs. In {folder}, run:
              {"dotnet test".PadRight(10 + experiment.Length)}   builds it and checks the plugin contract
              upure run {experiment}   trains with it
            """);
        return ExitCode.Done;
    }
}
