using UPure.Reporting.Tests;

namespace UPure.Cli.Tests.Reporting;

public class ResultsCommandTests
{
    [Fact]
    public void Data_goes_to_the_output_and_warnings_beside_it()
    {
        using var lab = Lab.Study();
        var result = Tool.RunUPure(lab.Folder.Root, "results", "defense=none", "attack.rate>0", "--format", "json").Expect();

        Assert.Equal([0.94, 0, 0.96], result.Json.EnumerateArray()
            .Select(job => job.GetProperty("metrics").GetProperty("asr").GetDouble()));
        Assert.Contains("warning: ", result.Error);
        Assert.Contains("called deer", result.Error);
    }

    [Fact]
    public void Options_choose_the_layout_and_its_columns()
    {
        using var lab = Lab.Study();
        string table = Tool.RunUPure(
            lab.Folder.Root, "results", "defense=upure", "--across", "defense.tau", "--metrics", "BA,psnr,residual", "--spread",
                "interval", "--format", "markdown").Expect().Output;

        Assert.Contains("tau=16 PSNR", table);
        Assert.Contains(@"**59.0 ± 1.0** | \[56.5, 61.5\]", table);
    }

    [Fact]
    public void Filters_that_keep_nothing_give_an_empty_list_and_say_so()
    {
        using var lab = new Lab().Add("", "ba=0.5");
        var result = Tool.RunUPure(lab.Folder.Root, "results", "defense=nad", "--format", "json").Expect();

        Assert.Equal(0, result.Json.GetArrayLength());
        Assert.Contains("No job meets 'defense=nad'. The jobs have: none.", result.Error);
    }

    [Fact]
    public void A_run_finds_its_control_among_the_jobs_of_earlier_runs()
    {
        // A trigger of no intensity on a model that has learnt something: a low ASR, which needs a control to mean anything.
        using var grid = new Runs.Grid("matrix: { attack.intensity: [0], training.steps: [300], dataset.labels: [90] }");
        string[] quick = ["algorithm=supervised", "attack.rate=0.01", "model.width=16"];
        const string Missing = "no undefended job shows";

        Assert.Contains(Missing, grid.Run([.. quick, "defense=upure"]).Expect().Error);
        grid.Run([.. quick, "defense=none"]).Expect();
        Assert.DoesNotContain(Missing, grid.Run([.. quick, "defense=upure"]).Expect().Error);
    }

    [Theory]
    [InlineData("results defence=none", "Did you mean 'defense'?")]
    [InlineData("results tau=8", "Did you mean 'defense.tau'?")]
    [InlineData("results colour=red", "Choose from: algorithm, asr, attack,")]
    [InlineData("results --metrics pnsr,ba", "psnr")]
    [InlineData("results --across seed", "--view jobs")]
    [InlineData("results --view jobs --across defense", "only to a pivot")]
    [InlineData("results --view 7", "summary")]
    [InlineData("results --veiw jobs", "There is no option '--veiw'. Did you mean '--view'?")]
    [InlineData("results --workspace elsewhere", "is not a workspace")]
    [InlineData("report defense=nad", "No job meets 'defense=nad'")]
    [InlineData("report --out .upure", "names no file")]
    [InlineData("report --out study.yaml", "Choose another name")]
    [InlineData("report --plots study.yaml", "is not a folder")]
    public void Bad_input_exits_with_2_and_writes_nothing(string command, string remedy)
    {
        using var lab = new Lab().Add("defense=upure defense.tau=8", "ba=0.5");
        string file = lab.Folder.Write("study.yaml", "name: study");
        var result = Tool.RunUPure(lab.Folder.Root, command.Split(' ')).Expect(2);

        Assert.Contains(remedy, result.Error);
        Assert.Equal("", result.Output);
        Assert.Equal([file], Directory.GetFiles(lab.Folder.Root));
        Assert.Equal("name: study", File.ReadAllText(file));
    }
}
