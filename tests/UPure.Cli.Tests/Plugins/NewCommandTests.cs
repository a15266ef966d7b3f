using System.Text.RegularExpressions;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Plugins;

/// <summary>The real build of a new project is in <see cref="InstalledToolTests"/>.</summary>
public sealed class NewCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("attack", "My_2ndAttack", "my-2nd-attack", "My2ndAttack")]
    [InlineData("defense", "math", "math", "MathDefense")]
    [InlineData("poisoner", "push", "push", "PushAttack")]
    [InlineData("filter", "far", "far", "FarDefense")]
    [InlineData("training-defense", "noisy", "noisy", "NoisyDefense")]
    [InlineData("repair", "idle", "idle", "IdleDefense")]
    [InlineData("guard", "strip", "strip", "StripDefense")]
    [InlineData("strategy", "low-pass", "low-pass", "LowPassStrategy")]
    [InlineData("algorithm", "PiModel", "pi-model", "PiModelAlgorithm")]
    [InlineData("model", "tiny", "tiny", "TinyModel")]
    [InlineData("dataset", "lines", "lines", "LinesDataset")]
    public void The_plugin_compiles_and_its_experiment_plans(string kind, string given, string name, string type)
    {
        Tool.RunUPure(folder.Root, "new", kind, given).Expect();
        byte[] assembly = PluginCompiler.Parse(File.ReadAllText(folder[$"{name}/src/{type}.cs"]), type).Emit();
        folder.Write($"{name}/bin/{type}.dll", assembly);

        var jobs = Tool.RunUPure(folder[name], "plan", "experiment.yaml", "--format", "json").Expect().Json.GetProperty("jobs");
        Assert.Equal(2, jobs.GetArrayLength());
        Assert.Contains($"\"{name}\"", jobs[1].GetProperty("params").ToString());
    }

    [Theory]
    [InlineData("attack", "../up", "cannot name a plugin")]
    [InlineData("attack", "2d", "cannot name a plugin")]
    [InlineData("defense", "none", "cannot name a plugin")]
    [InlineData("algorithm", "supervised", "built-in")]
    [InlineData("attack", "mine", "already exists")]
    [InlineData("gadget", "new-one", "'gadget'")]
    public void A_bad_request_writes_nothing(string kind, string name, string cause)
    {
        string kept = folder.Write("mine/notes.txt", "kept");
        Assert.Contains(cause, Tool.RunUPure(folder.Root, "new", kind, name).Expect(2).Error);
        Assert.Equal([folder["mine"], kept], Directory.GetFileSystemEntries(folder.Root, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_method_is_added_to_a_project_once_and_nothing_else_changes()
    {
        Dictionary<string, string> Files() => Directory.GetFiles(folder["lab"], "*", SearchOption.AllDirectories)
            .ToDictionary(file => Path.GetRelativePath(folder["lab"], file).Replace('\\', '/'), File.ReadAllText);
        Tool.RunUPure(folder.Root, "new", "attack", "lab").Expect();
        var before = Files();

        Tool.RunUPure(folder["lab"], "new", "filter", "far", "--out", ".").Expect();

        Assert.Equal(["far.yaml", "src/FarDefense.cs", "tests/FarDefenseTests.cs"], Files().Except(before).Select(file => file.Key).Order());
        Assert.Contains("already exists", Tool.RunUPure(folder["lab"], "new", "guard", "far", "--out", ".").Expect(2).Error);
    }

    [Fact]
    public void The_template_uses_the_test_packages_that_the_repository_does()
    {
        string ours = File.ReadAllText(Repository.PathOf("Directory.Packages.props"));
        string template = File.ReadAllText(Repository.PathOf("src/UPure.Cli/Templates/project/Directory.Packages.props"));
        var versions = Regex.Matches(template, """<PackageVersion Include="[^"]*" Version="\d.*""");
        Assert.Equal(3, versions.Count(line => ours.Contains(line.Value)));
    }
}
