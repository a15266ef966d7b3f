using UPure.Reporting.Tests;

namespace UPure.Cli.Tests.Reporting;

public class ReportCommandTests
{
    [Fact]
    public void The_report_and_its_plots_land_where_they_were_asked_for()
    {
        using var lab = new Lab().Add("", "ba=0.6 asr=0.9", "../" + Lab.Hostile, figures: true);
        var result = Tool.RunUPure(lab.Folder.Root, "report", "--out", "new/r.html", "--plots", "plots").Expect();
        string[] written = result.Output.Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal("", result.Error);
        Assert.Equal("new/r.html", written[0]);
        Assert.Contains("<h2>../&lt;script&gt;=1+1 &amp; 50%_</h2>", File.ReadAllText(lab.Folder[written[0]]));
        Assert.Equal(written[1..].Select(file => lab.Folder[file]).Order(), Directory.GetFiles(lab.Folder["plots"]).Order());
        Assert.StartsWith("<svg", File.ReadAllText(lab.Folder["plots/script-1-1-50-ba-against-asr.svg"]));
        Assert.Equal("PNG"u8, File.ReadAllBytes(lab.Folder["plots/script-1-1-50-ba-against-asr.png"]).AsSpan(1, 3));
    }
}
