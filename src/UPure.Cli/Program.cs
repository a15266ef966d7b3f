using System.CommandLine;
using System.Globalization;
using System.Text;
using UPure.Cli;

// Output is read by programs, so no locale may change it.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

var root = GroupedHelp.Root(
    "Run and judge backdoor attacks and defenses in semi-supervised learning, and check image pools and models.",
    ("Compare attacks and defenses",
    [
        RunCommand.Create(), PlanCommand.Create(), StatusCommand.Create(), CancelCommand.Create(), ResultsCommand.Create(),
        ReportCommand.Create(), SyncCommand.Create(), BundleCommand.Create(), VerifyCommand.Create(), TheoryCommand.Create(),
    ]),
    ("Write your own method", [NewCommand.Create(), PluginsCommand.Create(), SchemaCommand.Create()]),
    ("Check your pool or model",
    [
        ScanCommand.Create(), FilterCommand.Create(), PurifyCommand.Create(), CompareCommand.Create(), AuditCommand.Create(),
        ExportCommand.Create(), PredictCommand.Create(),
    ]),
    ("Look after the machine", [DoctorCommand.Create(), CleanCommand.Create(), WorkerCommand.Create(), TryScriptCommand.Create()]));

// Without response files, a path may begin with @.
var arguments = root.Parse(args is [] or ["help"] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
if (UsageErrors.Of(arguments) is { } mistake)
{
    using var terminal = new Terminal(Console.Error);
    terminal.Error(mistake);
    return (int)ExitCode.BadInput;
}

return await arguments.InvokeAsync(new() { ProcessTerminationTimeout = null });
