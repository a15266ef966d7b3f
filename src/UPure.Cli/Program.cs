using System.CommandLine;
using System.Globalization;
using System.Text;
using UPure.Cli;

// Output is read by programs, so no locale may change it.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

var root = new RootCommand("Run and judge backdoor attacks and defenses in semi-supervised learning, and purify image folders.")
{
    RunCommand.Create(),
    PlanCommand.Create(),
    StatusCommand.Create(),
    CancelCommand.Create(),
    ResultsCommand.Create(),
    ReportCommand.Create(),
    SyncCommand.Create(),
    ExportCommand.Create(),
    CleanCommand.Create(),
    PurifyCommand.Create(),
    CompareCommand.Create(),
    ScanCommand.Create(),
    TheoryCommand.Create(),
    PluginsCommand.Create(),
    SchemaCommand.Create(),
    NewCommand.Create(),
    DoctorCommand.Create(),
    WorkerCommand.Create(),
};

// Without response files, a path may begin with @.
var arguments = root.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
if (arguments.Action is System.CommandLine.Invocation.ParseErrorAction mistake)
{
    mistake.ShowHelp = false;
    arguments.Invoke(new() { Output = Console.Error });
    var names = arguments.Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Command)
        .Select(token => token.Value + " ");
    Console.Error.WriteLine($"See 'upure {string.Concat(names)}--help'.");
    return (int)ExitCode.BadInput;
}

return await arguments.InvokeAsync(new() { ProcessTerminationTimeout = null });
