using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Orchestration;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class RunCommand
{
    public static Command Create() => new Command(
        "run", "Run the jobs of an experiment file that are not done, and print their results")
    {
        ExperimentInput.File,
        ExperimentInput.Overrides,
        CommonOptions.Workspace,
        CommonOptions.Plugins,
        CommonOptions.Format,
        TrackingOptions.Uri, MlflowModel.Option,
        LaunchOptions.Launcher,
        LaunchOptions.Devices,
        LaunchOptions.Slots,
        LaunchOptions.Threads,
        LaunchOptions.CheckpointEvery,
        LaunchOptions.LibTorch,
    }.Does(Run);

    private static async Task<ExitCode> Run(Invocation invocation)
    {
        var (arguments, terminal, cancellation) = (invocation.Arguments, invocation.Terminal, invocation.Cancellation);
        LaunchOptions.ChooseLibTorch(arguments);
        var tracking = LiveTracking.Prepare(invocation);
        string file = arguments.GetRequiredValue(ExperimentInput.File);
        var (plan, services) = ExperimentInput.Read(invocation, file);
        string folder = arguments.GetRequiredValue(CommonOptions.Workspace);
        bool local = arguments.GetValue(LaunchOptions.Launcher) == Launcher.Local;
        var known = Workspace.TryOpen(folder);

        var planning = services.GetRequiredService<Planning>();
        TryScriptCommand.Check(plan);
        var graph = planning.WithData(plan, known, new() { Progress = terminal, Cancellation = cancellation });
        var left = graph.LeftIn(known);
        var (devices, notes) = LaunchOptions.Place(arguments, graph, left, plan.Slurm);
        if (left.Any(stage => stage.UsesTorch) && (local || !Devices.Account.Torch.IsCuda))
        {
            // Workers load both for themselves; a libtorch that does not load is better known now.
            TorchRuntime.Load();
            services.GetRequiredService<DataLoader>().Forget();
        }

        var workspace = Workspace.OpenOrCreate(folder);
        var reruns = left.Count == 0
            ? []
            : Reruns.Of(graph, left, workspace, workspace.Experiments().FirstOrDefault(other => other.Name == plan.Name));
        planning.Record(workspace, plan, graph, (file, invocation.Typed(CommonOptions.Workspace, CommonOptions.Plugins)));
        PlanSummary.TellData(terminal, graph);
        terminal.Info($"{plan.Name}: {PlanSummary.Of(graph, left)}");
        PlanSummary.TellReruns(terminal, reruns);
        if (plan.Jobs.All(job => job is { Algorithm: null, Attack: null, Defenses: [] }))
        {
            terminal.Warn("No job has an algorithm or a defense, so there will be no metric. To train, name an algorithm.");
        }

        foreach (string note in left.Count > 0 ? notes : [])
        {
            terminal.Warn(note);
        }

        tracking?.Start(workspace, plan.Name);
        try
        {
            if (local)
            {
                await RunHere(invocation, workspace, graph, services.GetRequiredService<StageRunner>(), devices);
            }
            else if (left.Count > 0)
            {
                Submit(invocation, workspace, graph, plan.Slurm, tracked: tracking is not null);
            }
        }
        finally
        {
            await (tracking?.Finish() ?? Task.CompletedTask);
        }

        cancellation.ThrowIfCancellationRequested();
        return Conclude(invocation, plan, workspace.Jobs(), mustBeFinished: local);
    }

    private static Task RunHere(
        Invocation invocation, Workspace workspace, StageGraph graph, StageRunner runner, IReadOnlyList<string> devices)
    {
        var arguments = invocation.Arguments;
        var worker = WorkerCommand.CommandLine(workspace, invocation.PluginPaths);
        var launcher = new LocalLauncher(workspace, graph, runner, worker, invocation.Terminal)
        {
            LendsThreads = arguments.GetValue(LaunchOptions.Threads) is null,
        };
        var slots = LaunchOptions.SlotsOf(arguments, graph, devices);
        return launcher.Run(slots, arguments.GetValue(LaunchOptions.CheckpointEvery), invocation.Cancellation);
    }

    private static void Submit(Invocation invocation, Workspace workspace, StageGraph graph, SlurmOptions options, bool tracked)
    {
        Option[] localOnly = [LaunchOptions.Devices, LaunchOptions.Slots, LaunchOptions.Threads];
        foreach (var option in localOnly.Where(option => invocation.Arguments.GetResult(option) is { Implicit: false }))
        {
            invocation.Terminal.Warn($"{option.Name} has no effect on Slurm. Use slurm.gpus and slurm.cpus.");
        }

        var worker = WorkerCommand.CommandLine(workspace, invocation.PluginPaths);
        var receipt = new SlurmLauncher(workspace, worker, options, invocation.Terminal)
            .Submit(graph, invocation.Arguments.GetValue(LaunchOptions.CheckpointEvery), invocation.Cancellation);
        string jobs = receipt.Jobs == 0 ? ""
            : $" in {Words.Counted(receipt.Jobs, "job")}{(options.Gpus > 0 ? $", {receipt.GpuJobs} of them with a GPU" : "")}";
        string earlier = receipt.Queued == 0 ? ""
            : $"; {receipt.Queued} are in its queue already, with the settings they were submitted with";
        string deferred = receipt.Deferred == 0 ? ""
            : $"Slurm has no room for {Words.Counted(receipt.Deferred, "more stage")}. The queued jobs take them on as they " +
                "finish, and the same command submits more when there is room.\n";
        string syncing = tracked ? ", and 'upure sync --watch' sends their results to MLflow" : "";
        invocation.Terminal.Info(
            $"Submitted {Words.Counted(receipt.Stages, "stage")} to Slurm{jobs}{earlier}. You can log out.\n{deferred}" +
            $"'upure status' shows how far they are{syncing}.");
    }

    private static ExitCode Conclude(Invocation invocation, Plan plan, IReadOnlyList<JobState> all, bool mustBeFinished)
    {
        var own = all.Where(job => job.Experiment == plan.Name).ToLookup(job => job.Id);
        List<JobState> jobs = [.. plan.Jobs.SelectMany(job => own[job.Id])];
        ResultsCommand.Show(invocation, jobs, all, new());


        // The next 'upure results' would set these jobs beside the experiment's others.
        var whole = own.Count > jobs.Count ? ResultWarnings.OfWhole([.. own.SelectMany(same => same)], all).ToList() : [];
        whole.Except(whole.Count == 0 ? [] : ResultWarnings.OfWhole(jobs, all)).ToList().ForEach(invocation.Terminal.Warn);
        int unfinished = mustBeFinished ? jobs.Count(job => job.Status != Status.Finished) : 0;
        if (unfinished > 0)
        {
            invocation.Terminal.Error(
                $"{unfinished} of {jobs.Count} jobs did not finish. The same command tries those again, and no others.");
        }

        return unfinished > 0 ? ExitCode.Failed : ExitCode.Done;
    }
}
