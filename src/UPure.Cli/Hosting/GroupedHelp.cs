using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace UPure.Cli;

/// <summary>The root command's help, with the commands grouped by who needs them.</summary>
internal sealed class GroupedHelp(SynchronousCommandLineAction usual, (string Heading, Command[] Commands)[] groups)
    : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static RootCommand Root(string description, params (string Heading, Command[] Commands)[] groups)
    {
        var root = new RootCommand(description);
        groups.SelectMany(group => group.Commands).ToList().ForEach(root.Add);
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new GroupedHelp((SynchronousCommandLineAction)help.Action!, groups);
        return root;
    }

    public override int Invoke(ParseResult parseResult)
    {
        if (parseResult.CommandResult.Command is not RootCommand root)
        {
            return usual.Invoke(parseResult);
        }

        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine($"{root.Description}\n\nUsage: upure COMMAND [options]. 'upure COMMAND --help' lists them; 'upure --version' gives the version.");
        foreach (var (heading, commands) in groups)
        {
            output.WriteLine($"\n{heading}:");
            foreach (var command in commands.Where(command => !command.Hidden))
            {
                output.WriteLine($"  {command.Name,-9}{command.Description}");
            }
        }

        return 0;
    }
}
