namespace UPure.Tests.Common;

/// <summary>The system's Python, as a source of independent truth.</summary>
internal static class Python
{
    private const string Program = "/usr/bin/python3";

    /// <summary>What the script prints. The test skips if Python, or a module that the script imports, is missing.</summary>
    public static string Run(string folder, string script)
    {
        Assert.SkipUnless(File.Exists(Program), $"Needs {Program}; .ci/run installs it.");
        var result = Tool.Run(Program, folder, ["-c", script]);
        Assert.SkipWhen(result.Error.Contains("ModuleNotFoundError", StringComparison.Ordinal), "Needs Python's SciPy and PyTorch; .ci/run installs them.");
        return result.Expect().Output;
    }
}
