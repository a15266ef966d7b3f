using System.Text.RegularExpressions;
using UPure.Tracking.Tests;

namespace UPure.Cli.Tests.Versions;

public sealed class MixingTests : IDisposable
{
    private const string Mixed = "different versions of the defense 'bright'";
    private const string Remedy = "upure run grid.yaml seed=0,1";
    private readonly FilterLab lab = new();

    public void Dispose() => lab.Dispose();

    [Fact]
    public async Task Seeds_of_two_builds_are_named_in_every_format_until_the_printed_command_mends_them()
    {
        await using var server = await StrictServer.Start();
        string[] tracked = ["--tracking-uri", server.Address];
        lab.UPure(["run", "grid.yaml", "seed=0,1", .. tracked]).Expect();
        lab.Build("-");
        string status = lab.UPure("status").Expect().Error;
        string run = lab.UPure(["run", "grid.yaml", "seed=2", .. tracked]).Expect().Error;

        Assert.Contains("2 stale jobs", status);
        Assert.Matches("defense=bright seed=1: the defense 'bright' changed\n.*" + Remedy, status);
        lab.UPure("report").Expect();
        var parent = server.Parent;
        string[] texts =
        [
            run,
            lab.UPure("results").Expect().Error,
            lab.UPure("results", "--format", "json").Json[2].GetProperty("warning").GetString()!,
            lab.UPure("results", "--format", "json", "--view", "pivot").Json[0].GetProperty("warning").GetString()!,
            lab.UPure("results", "--format", "csv").Output,
            lab.UPure("results", "--format", "markdown").Output,
            Regex.Replace(lab.UPure("results", "--format", "latex").Output, "(?m)^%.*", ""),
            System.Net.WebUtility.HtmlDecode(File.ReadAllText(Path.Join(lab.Folder, "report.html"))),
            parent.Tags["upure.warning"],
            parent.Tags["mlflow.note.content"],
            server.Run("bright, seed 2").Tags["upure.warning"],
        ];
        Assert.All(texts, text => Assert.Matches($"{Mixed}: 2 jobs \\(seeds 0, 1\\).*1 job \\(seed 2\\).*{Remedy}", text));
        Assert.Equal("stale", server.Run("bright, seed 0").Tags["upure.state"]);
        Assert.DoesNotContain(Mixed, lab.UPure("results", "seed=0,1").Expect().Error);

        string mended = lab.UPure([.. Remedy.Split(' ').Skip(1), .. tracked]).Expect().Error;

        Assert.Matches(
            @"4 stages to run again \(2 filter, 2 measure\): the defense 'bright' changed from revision 1, code", mended);
        Assert.Equal("", lab.UPure("status").Error + lab.UPure("results").Error);
        Assert.Equal(2, server.Store.Runs.Count(each => each.Tags["upure.state"] == "superseded"));
        Assert.DoesNotContain(server.Store.Runs, each =>
            each.Tags["upure.state"] != "superseded" && each.Tags.ContainsKey("upure.warning"));
    }

    [Fact]
    public void A_comment_and_a_new_repository_run_nothing_again_and_plan_names_what_does()
    {
        string Plan(params string[] settings) => lab.UPure(["plan", "grid.yaml", .. settings]).Expect().Error;
        lab.UPure("run", "grid.yaml").Expect();

        lab.Build("+", comment: "Now explained.");
        Tool.Run(Tool.Require("git"), lab.Folder, ["init", "--quiet"]).Expect();
        Assert.Contains("3 stages (0 left)", Plan());
        Assert.Equal("", lab.UPure("status").Error);

        Assert.Contains(
            "3 stages to run again (2 measure, 1 filter): attack.rate changed from 0.1 to 0.2.", Plan("attack.rate=0.2"));
        lab.Write("victims.txt", string.Join('\n', Enumerable.Range(1, 50)));
        Assert.Contains("3 stages to run again (2 measure, 1 filter): the file 'victims.txt' changed.", Plan());
        Assert.Contains("the file 'victims.txt' changed", lab.UPure("status").Error);
    }

    [Fact]
    public void A_job_records_each_plugins_code_and_whether_the_tree_was_dirty()
    {
        void Git(params string[] arguments) => Tool.Run(
            Tool.Require("git"), lab.Folder, ["-c", "user.name=test", "-c", "user.email=test@example.org", .. arguments])
                .Expect();
        Git("init", "--quiet");
        Git("add", ".");
        Git("commit", "--quiet", "--no-gpg-sign", "--message", "First");

        lab.UPure("run", "grid.yaml", "defense=bright").Expect();
        lab.Build("+", comment: "Edited.");
        lab.UPure("run", "grid.yaml", "defense=bright", "seed=1").Expect();

        var jobs = Workspaces.Workspace.Open(Path.Join(lab.Folder, ".upure")).Experiments()[0].Jobs;
        Assert.Equal(["clean", "dirty"], jobs.Select(job => job.Source.GitTree));
        Assert.Matches(
            "^revision 1, code [0-9a-f]{20}$", Assert.Single(jobs.Select(job => job.Versions!["defense 'bright'"]).Distinct()));
    }

    [Fact]
    public void With_no_declared_attack_a_filter_says_what_it_dropped_and_no_error_rate()
    {
        lab.UPure("run", "grid.yaml", "defense=bright", "defense.drop=7%", "attack=none").Expect();
        lab.UPure("run", "grid.yaml", "defense=bright", "defense.drop=7%", "attack.rate=0", "name=control").Expect();
        lab.UPure("report", "experiment=lab").Expect();

        string[] Metrics(int job) => [.. lab.UPure("results", "--format", "json").Json[job].GetProperty("metrics")
            .EnumerateObject().Select(metric => $"{metric.Name}={metric.Value}")];
        Assert.Equal(["filter.dropped=7", "filter.dropped_share=0.07"], Metrics(0));
        Assert.Equal(["filter.fpr=0.07"], Metrics(1));
        string report = File.ReadAllText(Path.Join(lab.Folder, "report.html")).Split("<section id=\"theory\"")[0];
        Assert.DoesNotMatch("FPR|clean images", report);
        Assert.Contains("100 images", report);
    }
}
