using System.Text.Json;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Layout;

/// <summary>The fixture's DLL, workspace and figures were made with commit 4ba11dd. Never write them again.</summary>
public sealed class SecondReleaseTests : IDisposable
{
    private static readonly string Fixture = Repository.PathOf("tests/fixtures/release-4ba11dd");
    private readonly TempFolder folder = new();

    public SecondReleaseTests()
    {
        foreach (string file in Directory.GetFiles(Fixture, "*", SearchOption.AllDirectories))
        {
            folder.Write(Path.GetRelativePath(Fixture, file), File.ReadAllBytes(file));
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Its_workspace_opens_whole_and_nothing_runs_again()
    {
        var released = JsonElement.Parse(File.ReadAllText(folder["results.json"]));
        Assert.True(JsonElement.DeepEquals(released, UPure("results", "--format", "json").Json));
        UPure("report");

        Assert.Contains("15 stages (0 left)", UPure("run", "grid.yaml").Error);

        Assert.True(JsonElement.DeepEquals(released, UPure("results", "--format", "json").Json));
        Assert.Equal("", UPure("status").Error);
    }

    [Fact]
    public void Its_plugins_keep_the_names_that_are_now_built_in_and_give_the_same_figures()
    {
        Directory.Delete(folder["workspace"], recursive: true);

        var run = UPure("run", "grid.yaml", "seed=0", "--threads", "1", "--slots", "1", "--format", "json");

        Assert.Contains("the dataset 'gtsrb' has the name of a built-in one, and is used", run.Error);
        var released = JsonElement.Parse(File.ReadAllText(folder["results.json"])).EnumerateArray()
            .ToDictionary(job => job.GetProperty("id").GetString()!, job => job.GetProperty("metrics"));
        Assert.Equal(2, run.Json.GetArrayLength());
        Assert.All(run.Json.EnumerateArray(), job => Assert.All(
            released[job.GetProperty("id").GetString()!].EnumerateObject(),
            metric =>
                Assert.Equal(metric.Value.GetDouble(), job.GetProperty("metrics").GetProperty(metric.Name).GetDouble(), 1e-4)));
    }

    [Fact]
    public void A_seed_from_a_new_build_is_not_silently_averaged_with_the_releases()
    {
        string edited = File.ReadAllText(folder["Released.cs"])
            .Replace("image[0] /= 2", "image[0] /= 4", StringComparison.Ordinal);
        folder.Write("Released.dll", PluginCompiler.Parse(edited, "Released").Emit());
        folder.Write("grid.yaml", File.ReadAllText(folder["grid.yaml"]).Split("include:")[0]);

        UPure("run", "grid.yaml", "seed=2", "--threads", "1");

        Assert.Matches(
            "the defense 'jpeg': 2 jobs \\(seeds 0, 1\\) from an earlier version.*"
                + "upure run grid.yaml seed=0,1 --workspace workspace",
            UPure("results", "attack=files").Error);
    }

    private ToolResult UPure(params string[] arguments) =>
        Tool.RunUPure(folder.Root, [.. arguments, "--workspace", "workspace"]).Expect();
}
