using System.Text.Json;

namespace UPure.Cli.Tests.Plugins;

/// <summary>A stranger's whole way, from a fresh copy of the source to a trained grid with plugins of their own.</summary>
[Trait("Category", "Install")]
public sealed class InstalledToolTests : IDisposable
{
    private const long NuGetLimit = 250_000_000;

    private const string Grid = """
        name: outside
        plugins: [stripes, coarse]
        base:
          dataset: { use: shapes, train: 200, test: 50, size: 16 }
          attack: { use: stripes, rate: 0.05 }
          algorithm: { use: fixmatch, ratio: 1 }
          model: convnet
          training: { steps: 3, batch: 8 }
        matrix:
          defense: [none, coarse]
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Outside_plugins_are_scaffolded_built_tested_and_trained_with()
    {
        string upure = Install();
        Run(upure, "work", "new", "attack", "stripes");
        Run(upure, "work", "new", "defense", "coarse");
        Run(upure, "work", "new", "algorithm", "pi-model");
        Dotnet("work/stripes", "build", "src");
        Dotnet("work/coarse", "build", "src");

        // Of the new tests, the algorithm's needs most: it must find a libtorch.
        Assert.Matches(@"Passed: +1,", Dotnet("work/pi-model", "test").Output);
        Assert.Matches(@"\.sdk\W+packages\W+upure\.sdk\W", File.ReadAllText(folder["work/stripes/src/obj/project.nuget.cache"]));

        folder.Write("work/grid.yaml", Grid);
        Run(upure, "work", "run", "grid.yaml");
        var jobs = Run(upure, "work", "results", "--format", "json").Json.EnumerateArray()
            .ToDictionary(job => Text(job.GetProperty("params"), "defense"));
        Assert.Equal(["coarse", "none"], jobs.Keys.Order());
        Assert.All(jobs.Values, job => Assert.Equal("finished", Text(job, "status")));
        Assert.All(jobs.Values, job => Assert.InRange(job.GetProperty("metrics").GetProperty("asr").GetDouble(), 0, 1));

        // Rounding to 8 levels leaves an error that is about uniform over one step.
        Assert.Equal(
            20 * Math.Log10(7 * Math.Sqrt(12)),
            jobs["coarse"].GetProperty("metrics").GetProperty("psnr").GetDouble(),
            tolerance: 1);

        int models = Models();
        string source = folder["work/coarse/src/CoarseDefense.cs"];
        File.WriteAllText(source, File.ReadAllText(source).Replace("Round(pixel", "Floor(pixel"));
        Dotnet("work/coarse", "build", "src", "--no-restore");
        Run(upure, "work", "run", "grid.yaml");
        Assert.Equal((2, 3), (models, Models()));

        File.AppendAllText(source, "// A comment moves no instruction.\n");
        Dotnet("work/coarse", "build", "src", "--no-restore");
        Assert.Contains("stages (0 left)", Run(upure, "work", "plan", "grid.yaml").Error);

        Run(upure, "work", "bundle", "--out", folder["reviewer/outside.zip"]);
        Directory.Move(folder["work"], folder["gone"]);
        Assert.Matches("Verified 2 jobs.*exactly", Run(upure, "reviewer", "verify", "outside.zip").Error);

        int Models() => Directory.GetFiles(folder["work/.upure"], "model.safetensors", SearchOption.AllDirectories).Length;
    }

    private static string Text(JsonElement element, string name) => element.GetProperty(name).GetString()!;

    private string Install()
    {
        // What a clone would hold once the working tree is committed.
        string[] listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
        string files = Tool.Run(Tool.Require("git"), Repository.Root, listing).Expect().Output;
        foreach (string file in files.Split('\0').Where(file => File.Exists(Repository.PathOf(file))))
        {
            folder.Write(Path.Combine("clone", file), File.ReadAllBytes(Repository.PathOf(file)));
        }

        Dotnet("clone", "pack", "UPure.Platform.sln", "-o", folder["packages"]);
        var packages = new DirectoryInfo(folder["packages"]).GetFiles();
        Assert.Equal(
            ["UPure.Cli", "UPure.Imaging", "UPure.Natives", "UPure.Sdk", "UPure.Sdk.Testing"],
            packages.Select(package => string.Join('.', package.Name.Split('.').TakeWhile(part => !char.IsDigit(part[0]))))
                .Order());
        Assert.All(packages, package => Assert.InRange(package.Length, 1, NuGetLimit));

        Directory.CreateDirectory(folder["work"]);
        Run("dotnet", "work", "tool", "install", "UPure.Cli", "--tool-path", folder["tool"], "--source", folder["packages"]);
        Directory.Delete(folder["clone"], recursive: true);
        Directory.Delete(folder["packages"], recursive: true);
        return folder[OperatingSystem.IsWindows() ? "tool/upure.exe" : "tool/upure"];
    }

    // A build node that stayed behind would keep the output pipe open.
    private ToolResult Dotnet(string where, params string[] arguments) =>
        Run("dotnet", where, [.. arguments, "-nodeReuse:false"]);

    private ToolResult Run(string program, string where, params string[] arguments) =>
        Tool.Run(program, folder[where], arguments, new() { ["DOTNET_CLI_UI_LANGUAGE"] = "en" }).Expect();
}
