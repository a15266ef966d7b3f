using System.Text.Json;

namespace UPure.Cli.Tests.Layout;

/// <summary>The fixture is a workspace as format 1 was released. Never write it again: add one for each new format.</summary>
public sealed class WorkspaceFormatTests : IDisposable
{
    private static readonly string Fixture = Repository.PathOf("tests/fixtures/format-1");
    private readonly TempFolder folder = new();

    public WorkspaceFormatTests()
    {
        foreach (string file in Directory.GetFiles(Fixture, "*", SearchOption.AllDirectories))
        {
            folder.Write(Path.GetRelativePath(Fixture, file), File.ReadAllBytes(file));
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_workspace_of_format_1_opens_whole()
    {
        var results = UPure("results", "--format", "json").Expect().Json;

        Assert.True(JsonElement.DeepEquals(JsonElement.Parse(File.ReadAllText(folder["results.json"])), results));
        var statuses = results.EnumerateArray().Select(job => job.GetProperty("status").GetString());
        Assert.Equal(["finished", "interrupted"], statuses.Distinct());
        UPure("report", "--out", "report.html").Expect();
        UPure("export", results[0].GetProperty("id").GetString()!, "model.pt").Expect();
    }

    [Fact]
    public void Its_jobs_keep_their_ids_and_stages_and_its_checkpoint_carries_on()
    {
        string messages = UPure("run", "grid.yaml").Expect().Error;

        // Of its finished stages, only those after a raised revision.
        Assert.Contains("(1 left), 8 stages (4 left)", messages);
        Assert.Contains("2 stages to run again (1 repair, 1 evaluate): the defense 'fine-tuning' changed.", messages);
        Assert.Contains("resuming at step", messages);
        Assert.Equal(4, UPure("results", "--format", "json").Json.GetArrayLength());
    }

    [Theory]
    [InlineData("run", "grid.yaml")]
    [InlineData("results")]
    [InlineData("clean")]
    public void A_newer_format_is_refused(params string[] command)
    {
        folder.Write("workspace/workspace.json", """{ "format": 2, "novelty": true }""");

        string message = UPure(command).Expect(2).Error;
        Assert.Contains("has workspace format 2, and this upure reads format 1. Install a newer upure", message);
    }

    private ToolResult UPure(params string[] arguments) => Tool.RunUPure(folder.Root, [.. arguments, "--workspace", "workspace"]);
}
