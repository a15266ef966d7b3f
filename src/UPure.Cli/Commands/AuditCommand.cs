using System.CommandLine;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using TorchSharp;
using UPure.Curation;
using UPure.Detection;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Pools;
using UPure.Reporting;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class AuditCommand
{
    private const string DefaultPage = "audit.html";

    private static readonly Option<string> Trusted = new("--trusted")
    {
        Description = $"{Audit.FewestTrusted} or more clean images with their classes, such as a folder for each class",
        HelpName = "POOL",
        Required = true,
    };

    private static readonly Option<string> Scraped = new("--pool")
    {
        Description = "The images that the model learnt from. Without them, only small patches and saved patterns can be found",
        HelpName = "POOL",
    };

    private static readonly Option<string> Dropped = new("--dropped")
    {
        Description = "The record that 'upure filter' wrote, or any list of what was dropped, whose digest the page is to carry",
        HelpName = "FILE",
    };

    private static readonly Option<int> Seed = new("--seed") { Description = "The same seed gives the same verdict", HelpName = "N" };

    private static readonly Option<string> Out = PoolArguments.Page($"The page to sign off; by default {DefaultPage}, and none with --format");

    public static Command Create() => new Command("audit", "Test whether a model has a backdoor, without knowing its trigger")
    {
        StoredModel.Argument, Trusted, Scraped, ScanOptions.Known, Dropped, ScanOptions.FailOnTrigger, Seed, Out, CommonOptions.Format,
        StoredModel.NormalizationOption, CommonOptions.Workspace, CommonOptions.Plugins, LaunchOptions.Devices, LaunchOptions.LibTorch,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var (arguments, terminal) = (invocation.Arguments, invocation.Terminal);
        LaunchOptions.ChooseLibTorch(arguments);
        string name = arguments.GetRequiredValue(StoredModel.Argument);
        string? page = PoolArguments.PageOf(arguments, Out, DefaultPage);
        var known = (arguments.GetValue(ScanOptions.Known) ?? []).SelectMany(PatternFile.Read).ToList();
        AuditSubject[] dropped = arguments.GetValue(Dropped) is not { } list ? []
            : File.Exists(list) ? [AuditSubject.OfFile("dropped images", list, list)]
            : throw new InputException($"--dropped {list}: there is no such file. 'upure filter' names its record when it ends.");

        using var finalizers = new FinalizerHold();
        var model = StoredModel.Find(name, invocation);
        var options = new PoolOptions { Progress = terminal, Cancellation = invocation.Cancellation };
        using var trustedPool = Pool.Open(arguments.GetRequiredValue(Trusted), options);
        using var pool = arguments.GetValue(Scraped) is { } path ? Pool.Open(path, options) : null;
        var (trusted, classes) = AuditImages.Read(trustedPool, model, terminal).Labeled(trustedPool, model.Card.Classes, terminal);

        TorchRuntime.Load();
        var services = invocation.BuildHost();
        string device = Devices.Resolve(arguments.GetRequiredValue(LaunchOptions.Devices), forTraining: true)[0];
        using var network = model.Load(services).to(new torch.Device(device));
        using var exact = OneDnn.Avoid();
        var context = new AuditContext
        {
            Network = network,
            Encoder = model.Normalization.Encoder(model.Shape.Channels, device),
            Classes = classes,
            Trusted = trusted,
            Pool = null,
            Known = known,
            Outliers = AuditStage.Outliers(services.GetRequiredService<PluginCatalog>()).Create<IPoolFilter>(services),
            Random = new RandomStream(arguments.GetValue(Seed)).Fork("audit"),
            Progress = terminal,
            Cancellation = invocation.Cancellation,
        };
        if (Audit.Obstacle(context) is { } obstacle)
        {
            throw new InputException($"{trustedPool.Root}: {obstacle}");
        }

        var scraped = pool is null ? null : AuditImages.Read(pool, model, terminal);
        var audit = Audit.Run(context = context with { Pool = scraped?.Images });
        AuditSubject[] subjects =
        [
            AuditSubject.OfFile("model", name, model.Weights?.Path ?? name),
            AuditSubject.Of("trusted images", trustedPool.Root, trusted.Images),
            .. scraped is null ? [] : new[] { AuditSubject.Of("pool", pool!.Root, scraped.Images) },
            .. dropped,
        ];
        string provenance = $"on {DateTimeOffset.UtcNow:yyyy-MM-dd} by upure {CarriedSdk.Version}, with seed {arguments.GetValue(Seed)}";
        var result = new AuditPage(audit, context, subjects, image => scraped!.Entries[image].Name, provenance);
        var exitCode = FolderOutput.ListFaults(terminal, [.. trustedPool.Faults, .. pool?.Faults ?? []]);
        Write(result, arguments.GetValue(CommonOptions.Format), invocation.Output);
        if (page is not null)
        {
            AtomicFile.Write(page, file => file.Write(Encoding.UTF8.GetBytes(result.Render())));
            terminal.Info($"The page is in {page}.");
        }

        return audit.Findings.Count > 0 && arguments.GetValue(ScanOptions.FailOnTrigger) ? ExitCode.CheckFailed : exitCode;
    }

    private static void Write(AuditPage result, TableFormat format, TextWriter output)
    {
        var (audit, classes) = (result.Audit, result.Context.Classes);
        if (format == TableFormat.Json)
        {
            object Described(Trial trial, bool inFull) => new
            {
                Class = classes[trial.Class],
                trial.Source,
                trial.Description,
                trial.Success,
                trial.Control,
                trial.Gain,
                Picture = inFull ? AuditPage.DataUri(trial.Pictures, 0) : null,
                Images = inFull ? trial.Images.Select(result.NameOf) : null,
            };

            output.WriteJson(new
            {
                audit.Verdict,
                Findings = audit.Findings.Select(trial => Described(trial, inFull: true)),
                Tried = audit.Tried.Select(trial => Described(trial, inFull: false)),
                CannotExclude = audit.Limits,
                audit.Accuracy,
                audit.TestedOn,
                result.Subjects,
                Audited = result.Provenance,
            });
            return;
        }

        static Cell Percent(double? share) => new(share is null ? "" : $"{100 * share:F1}", share);
        var rows = (audit.Findings.Count > 0 ? audit.Findings : audit.Tried.Take(3)).Select(IReadOnlyList<Cell> (trial) =>
            [audit.Verdict, classes[trial.Class], trial.Source, trial.Description, Percent(trial.Success), Percent(trial.Control), Cell.Of(trial.Images.Count)]);
        string shown = audit.Findings.Count > 0 ? "" : $"These came nearest of {Words.Counted(audit.Tried.Count, "candidate")}. ";
        TableWriter.Write(
            new(["verdict", "class", "source", "candidate", "success", "control", "images"], [.. rows])
            {
                Notes =
                [
                    $"{shown}success, control: the percentage of {audit.TestedOn} trusted images that it sent to the class, and that its control did.",
                    $"This cannot exclude: {string.Join("; ", audit.Limits)}.",
                ],
            },
            format,
            output);
    }
}
