using System.Text.Json;
using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Layout;

/// <summary>The fixture's DLL, figures, keys and ids were made with commit 7ae47d5. Never write them again.</summary>
public sealed class ReleasedPluginTests : IDisposable
{
    private readonly TempFolder folder = new();

    public ReleasedPluginTests()
    {
        foreach (string file in Directory.GetFiles(Repository.PathOf("tests/fixtures/release-7ae47d5")))
        {
            folder.Write(Path.GetFileName(file), File.ReadAllBytes(file));
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Its_plugins_win_their_names_and_give_the_same_stages_and_figures()
    {
        string messages = UPure("run", "grid.yaml", "--threads", "1").Error;

        string[] taken = ["attack 'narcissus'", "defense 'strip'", "defense 'chain'", "model 'resnet18'"];
        Assert.All(taken, plugin => Assert.Single(
            messages.Split('\n'), line => line.Contains(
                $"the {plugin} has the name of a built-in one, and is used", StringComparison.Ordinal)));
        Assert.Equal(File.ReadAllLines(folder["stages.txt"]).Order(),
            Directory.GetDirectories(folder[".upure/stages"]).Select(Path.GetFileName).Order());

        var (then, now) = (JsonElement.Parse(File.ReadAllText(folder["results.json"])), UPure("results", "--format", "json").Json);
        Assert.Equal(Ids(then), Ids(now));
        foreach (var (released, today) in then.EnumerateArray().Zip(now.EnumerateArray()))
        {
            // Another processor rounds a training differently.
            Assert.All(
                released.GetProperty("metrics").EnumerateObject(),
                metric => Assert.Equal(
                    metric.Value.GetDouble(), today.GetProperty("metrics").GetProperty(metric.Name).GetDouble(), 1e-4));
        }
    }

    [Fact]
    public void Their_source_still_compiles_without_a_warning()
    {
        folder.Write("Released.dll", PluginCompiler.Parse(File.ReadAllText(folder["Released.cs"]), "Released").Emit());
        Assert.Equal(
            Ids(JsonElement.Parse(File.ReadAllText(folder["results.json"]))), Ids(
                UPure("plan", "grid.yaml", "--format", "json").Json.GetProperty("jobs")));
    }

    [Fact]
    public void Jobs_of_its_built_in_plugins_keep_their_ids() => Assert.Equal(
        File.ReadAllLines(folder["built-in-ids.txt"]), Ids(
            UPure("plan", "built-ins.yaml", "--format", "json").Json.GetProperty("jobs")));

    private static string[] Ids(JsonElement jobs) => [.. jobs.EnumerateArray().Select(job => job.GetProperty("id").GetString()!)];

    private ToolResult UPure(params string[] arguments) => Tool.RunUPure(folder.Root, arguments).Expect();
}
