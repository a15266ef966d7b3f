using System.Text.Json;

namespace UPure.Workspaces.Tests;

public sealed class WorkspaceTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("../../outside")]
    [InlineData("/etc/outside")]
    [InlineData("<script>=1+1 & 50%_")]
    [InlineData("実験")]
    public void An_experiments_name_is_kept_and_never_becomes_a_path(string name)
    {
        var workspace = Workspace.OpenOrCreate(folder["a/b/workspace"]);

        workspace.Record(name, [Job("1", "key")]);

        Assert.Equal(name, Assert.Single(workspace.Experiments()).Name);
        Assert.All(Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories), file => Assert.StartsWith(workspace.Root, file));
    }

    [Fact]
    public void Jobs_add_up_and_a_job_with_new_stages_replaces_the_old_one()
    {
        var workspace = Workspace.OpenOrCreate(folder.Root);

        workspace.Record("grid", [Job("1", "old"), Job("2", "old")]);
        workspace.Record("grid", [Job("3", "new"), Job("1", "new")]);
        workspace.Forget("grid", new HashSet<string> { "2" });

        Assert.Equal([("1", "new"), ("3", "new")], workspace.Jobs().Select(job => (job.Id, job.Stages[0].Id.Key)));
    }

    [Fact]
    public void A_damaged_record_is_named_with_its_line()
    {
        var workspace = Workspace.OpenOrCreate(folder.Root);
        string path = folder.Write("experiments/grid.json", "{\n\"name\": ");

        Assert.StartsWith($"{path}:2: this file is damaged", Assert.Throws<WorkspaceException>(workspace.Experiments).Message);
    }

    private static JobRecord Job(string id, string key) =>
        new(id, new Dictionary<string, JsonElement>(), [new(StageKind.Measure, key)], new("shapes", "digest", [], 1, 0, 1), new("grid.yaml"));
}
