using UPure.Workspaces;

namespace UPure.Exchange.Tests;

/// <summary>A user's folder, in which <c>python</c> is one with NumPy, ONNX and pandas.</summary>
internal sealed class Lab : IDisposable
{
    public TempFolder Folder { get; } = new();

    public Dictionary<string, string> Variables => field ??= new()
    {
        ["PATH"] = $"{Path.GetDirectoryName(Python.WithOnnx)}{Path.PathSeparator}{Environment.GetEnvironmentVariable("PATH")}",
        ["TMPDIR"] = Directory.CreateDirectory(Folder["tmp"]).FullName,
        ["OMP_NUM_THREADS"] = "1",
    };

    public ToolResult Run(params string[] arguments) => Tool.Run(Tool.UPure, Folder.Root, arguments, Variables);

    public Tool Start(params string[] arguments) => Tool.Start(Tool.UPure, Folder.Root, arguments, Variables);

    public string RunPython(params string[] arguments) =>
        Tool.Run(Python.WithOnnx, Folder.Root, arguments, Variables).Expect().Output;

    public IReadOnlyList<JobState> Jobs(string workspace = ".upure") => Workspace.Open(Folder[workspace]).Jobs();

    public static async Task Until(Func<bool> holds)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        while (!holds())
        {
            await Task.Delay(20, patience.Token);
        }
    }

    public void Dispose() => Folder.Dispose();
}
