using System.Diagnostics;
using System.Text.Json;

namespace UPure.Cli.Tests.Runs;

/// <summary>A folder with a tiny experiment in it, and ways to look at its workspace from outside.</summary>
internal sealed class Grid : IDisposable
{
    public const string Base = """
        base:
          dataset: { use: shapes, size: 8, train: 100, test: 40, labels: 20 }
          attack: { use: grid, rate: 0.05 }
          algorithm: { use: fixmatch, ratio: 2, threshold: 0.2 }
          model: { use: convnet, width: 4 }
          training: { steps: 10, batch: 4 }

        """;

    private readonly TempFolder temp = new();

    public Grid(string more = "", string subfolder = "project")
    {
        Folder = temp[subfolder];
        Write("grid.yaml", $"name: grid\n{Base}{more}");
    }

    public string Folder { get; }

    public string this[string relative] => Path.Combine(Folder, relative);

    public static void WaitUntil(Func<bool> condition)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(4), "What the test waited for did not happen.");
            Thread.Sleep(10);
        }
    }

    /// <summary>SIGKILL for a run and its workers.</summary>
    public static void Kill(Tool run)
    {
        run.Process.Kill(entireProcessTree: true);
        run.Wait();
    }

    public static void Signal(int process, string signal) =>
        Tool.Run("/bin/sh", "/", ["-c", $"kill -{signal} {process}"]).Expect();

    public void Write(string relative, string text) => temp.Write(this[relative], text);

    public void Write(string relative, byte[] bytes) => temp.Write(this[relative], bytes);

    public ToolResult UPure(params string[] arguments) => Tool.RunUPure(Folder, arguments);

    public ToolResult Run(params string[] arguments) => UPure(["run", "grid.yaml", "--threads", "1", .. arguments]);

    public Tool Start(params string[] arguments) =>
        Tool.Start(Tool.UPure, Folder, ["run", "grid.yaml", "--threads", "1", .. arguments]);

    public JsonElement[] Results(string workspace = ".upure") =>
        [.. UPure("results", "--format", "json", "--workspace", workspace).Expect().Json.EnumerateArray()];

    /// <summary>Every job's status and metrics, and every model's bytes.</summary>
    public string[] Outcome(string workspace = ".upure") =>
    [
        .. Results(workspace).Select(job => $"{job.GetProperty("id")} {job.GetProperty("status")} {job.GetProperty("metrics")}"),
        .. Directory.GetFiles(this[$"{workspace}/stages"], "model.safetensors", SearchOption.AllDirectories).Order()
            .Select(model => Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(model)))),
    ];

    /// <summary>The folders of the unfinished trainings that have a checkpoint.</summary>
    public string[] Checkpointed(string file = "checkpoint") => Directory.Exists(this[".upure/work"])
        ? [.. Directory.GetDirectories(this[".upure/work"], "train-*").Where(work => File.Exists(Path.Combine(work, file)))]
        : [];

    public string[] Logs(string kind = "*") => Directory.Exists(this[".upure/logs"])
        ? [.. Directory.GetFiles(this[".upure/logs"], $"{kind}-*.log").Select(File.ReadAllText)]
        : [];

    /// <summary>How often stages of a kind were begun, in all.</summary>
    public int Attempts(string kind = "*") => Logs(kind).Sum(log => log.Split(" started on ").Length - 1);

    public int WorkerOf(string work) => Json(Path.Combine(work, "owner.json")).GetProperty("process_id").GetInt32();

    public JsonElement Json(string file) => JsonElement.Parse(File.ReadAllText(this[file]));

    public void Dispose() => temp.Dispose();
}
