namespace UPure.Tests.Common;

/// <summary>The system's Python, as a source of independent truth.</summary>
internal static class Python
{
    private const string Program = "/usr/bin/python3";

    /// <summary>What the script prints. The test skips if Python, or a module that the script imports, is missing.</summary>
    public static string Run(string folder, string script) => Start(folder, ["-c", script]);

    /// <summary>The same for a script in the repository.</summary>
    public static string RunFile(string folder, string file) => Start(folder, [Repository.PathOf(file)]);

    /// <summary>The same with today's PyTorch, torchvision, scikit-learn, webdataset and Hugging Face's datasets.</summary>
    public static string RunCurrent(string folder, string script)
    {
        string? program = Environment.GetEnvironmentVariable("UPURE_TEST_PYTHON");
        Assert.SkipWhen(program is null, "Needs UPURE_TEST_PYTHON to name a Python with current libraries; .ci/run installs one.");
        var offline = new Dictionary<string, string> { ["HF_HUB_OFFLINE"] = "1", ["HF_HOME"] = Path.Combine(folder, ".hf") };
        return Tool.Run(program!, folder, ["-c", script], offline).Expect().Output;
    }

    /// <summary>The same for a script in the repository, with ONNX, its runtime, timm, pandas and MLflow's client.</summary>
    public static string RunOnnx(string folder, string file, params string[] arguments) =>
        Tool.Run(WithOnnx, folder, [Repository.PathOf(file), .. arguments], new() { ["OMP_NUM_THREADS"] = "1" }).Expect().Output;

    public static string WithOnnx
    {
        get
        {
            string? program = Environment.GetEnvironmentVariable("UPURE_TEST_ONNX");
            Assert.SkipWhen(program is null, "Needs UPURE_TEST_ONNX to name a Python with ONNX; .ci/run installs one.");
            return program!;
        }
    }

    private static string Start(string folder, string[] arguments)
    {
        Assert.SkipUnless(File.Exists(Program), $"Needs {Program}; .ci/run installs it.");
        var result = Tool.Run(Program, folder, arguments);
        Assert.SkipWhen(
            result.Error.Contains("ModuleNotFoundError", StringComparison.Ordinal),
            "Needs Python's SciPy, Pillow and PyTorch; .ci/run installs them.");
        return result.Expect().Output;
    }
}
