using System.CommandLine;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using UPure.Orchestration;
using UPure.Reporting;
using UPure.Sdk;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class PlanCommand
{
    private static readonly Option<bool> Estimated = new("--estimate")
    {
        Description = "Load the data and time a few steps, to estimate the trainings' time and memory on this machine",
    };

    public static Command Create() => new Command(
        "plan", "Check an experiment file and list its jobs, with what is shared, done and left")
    {
        ExperimentInput.File,
        ExperimentInput.Overrides,
        CommonOptions.Workspace,
        CommonOptions.Plugins,
        CommonOptions.Format,
        LaunchOptions.Launcher,
        LaunchOptions.Devices,
        LaunchOptions.Slots,
        LaunchOptions.Threads,
        LaunchOptions.LibTorch,
        Estimated,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var arguments = invocation.Arguments;
        LaunchOptions.ChooseLibTorch(arguments);
        var workspace = Workspace.TryOpen(arguments.GetRequiredValue(CommonOptions.Workspace));
        var recorded = Task.Run(() => workspace?.Experiments() ?? []);
        var (plan, services) = ExperimentInput.Read(invocation, arguments.GetRequiredValue(ExperimentInput.File));
        var loader = arguments.GetValue(Estimated) ? services.GetRequiredService<DataLoader>() : null;
        var context = new PluginContext { Progress = invocation.Terminal, Cancellation = invocation.Cancellation };
        var (planning, experiments) = (services.GetRequiredService<Planning>(), recorded.GetAwaiter().GetResult());
        var graph = loader is null
            ? planning.WithoutData(plan, workspace, experiments)
            : planning.WithData(plan, workspace, context);
        var left = graph.LeftIn(workspace);

        // Asking the drivers takes about as long as writing a large plan.
        var placing = Task.Run(() => LaunchOptions.Place(arguments, graph, left, plan.Slurm));
        var reruns = Reruns.Of(graph, left, workspace, experiments.FirstOrDefault(known => known.Name == plan.Name));
        var unfinished = left.Select(stage => stage.Id).ToHashSet();
        var here = loader is null ? null
            : arguments.GetValue(LaunchOptions.Launcher) == Launcher.Local ? placing.GetAwaiter().GetResult()
            : Placement.Here(graph, arguments.GetRequiredValue(LaunchOptions.Devices));
        var slots = here is null ? [] : LaunchOptions.SlotsOf(arguments, graph, here.Devices);
        var estimate = loader is null ? null : Estimate.Of(plan, left, slots, loader, services, context);

        var format = arguments.GetValue(CommonOptions.Format);
        string? json = format == TableFormat.Json ? Json(graph, unfinished, reruns, estimate) : null;
        var table = json is null ? TableOf(graph, unfinished) : null;
        var (devices, notes) = placing.GetAwaiter().GetResult();
        if (table is null)
        {
            invocation.Output.WriteLine(json);
        }
        else
        {
            TableWriter.Write(table, format, invocation.Output);
        }

        invocation.Terminal.Info($"{plan.Name}: {PlanSummary.Of(graph, left)}");
        PlanSummary.TellReruns(invocation.Terminal, reruns);
        if (left.Any(stage => stage.UsesTorch) && Devices.Account.Torch.Problem is { } problem)
        {
            invocation.Terminal.Warn(problem);
        }
        else if (left.Count > 0)
        {
            invocation.Terminal.Info($"It would run on {string.Join(", ", devices)}.");
            notes.ToList().ForEach(invocation.Terminal.Warn);
        }

        if (estimate is not null)
        {
            invocation.Terminal.Info(
                $"On this machine, {slots.Count} at a time, the trainings that are left would take about {Words.Duration(estimate.Seconds)} " +
                $"and {estimate.Bytes / 1e9:0.0} GB of memory. The work of attacks and defenses comes on top.");
        }

        return ExitCode.Done;
    }

    /// <summary>Trainings are numbered, so that jobs which share one show the same number.</summary>
    private static Table TableOf(StageGraph graph, HashSet<StageId> unfinished)
    {
        var trainings = graph.Stages.Where(stage => stage.Id.Kind == StageKind.Train)
            .Index()
            .ToDictionary(stage => stage.Item.Id, stage => stage.Index + 1);
        string Left(JobRecord job) => job.Stages.Any(unfinished.Contains)
            ? string.Join(' ', job.Stages.Where(unfinished.Contains).Select(id => id.Kind.Word))
            : "done";
        IReadOnlyList<Cell> Row(JobRecord job) =>
        [
            job.Id,
            .. graph.VaryingKeys.Select(key => (Cell)(job.Params.TryGetValue(key, out var value) ? JobNames.Text(value) : "")),
            job.Find(StageKind.Train) is { } training ? Cell.Of(trainings[training]) : "",
            Left(job),
        ];

        return new(["job", .. graph.VaryingKeys, "training", "left"], [.. graph.Jobs.Select(Row)]);
    }

    private static string Json(StageGraph graph, HashSet<StageId> unfinished, IReadOnlyList<Rerun> reruns, Estimate? estimate)
    {
        using var text = new MemoryStream();
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(text, options))
        {
            json.WriteStartObject();
            json.WriteStartArray("jobs");
            foreach (var job in graph.Jobs)
            {
                json.WriteStartObject();
                json.WriteString("id", job.Id);
                json.WriteStartObject("params");
                foreach (var (key, value) in job.Params)
                {
                    json.WritePropertyName(key);
                    value.WriteTo(json);
                }

                json.WriteEndObject();
                json.WriteBoolean("done", !job.Stages.Any(unfinished.Contains));
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteNumber("trainings", graph.Trainings);
            json.WriteNumber("trainings_left", unfinished.Count(id => id.Kind == StageKind.Train));
            json.WriteStartArray("reruns");
            foreach (var (stage, reason) in reruns)
            {
                json.WriteStartObject();
                json.WriteString("stage", stage.ToString());
                json.WriteString("reason", reason);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            if (estimate is not null)
            {
                json.WriteNumber("estimated_seconds", estimate.Seconds);
                json.WriteNumber("estimated_bytes", estimate.Bytes);
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(text.GetBuffer(), 0, (int)text.Length);
    }
}
