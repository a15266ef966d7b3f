namespace UPure.Tests.Common;

/// <summary>The system's Python, as a source of independent truth.</summary>
internal static class Python
{
    private const string Program = "/usr/bin/python3";

    /// <summary>What the script prints. The test skips if Python, or a module that the script imports, is missing.</summary>
    public static string Run(string folder, string script) => Start(folder, ["-c", script]);

    /// <summary>The same for a script in the repository.</summary>
    public static string RunFile(string folder, string file) => Start(folder, [Repository.PathOf(file)]);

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
