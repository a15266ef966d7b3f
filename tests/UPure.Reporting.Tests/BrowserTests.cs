using System.Collections.Concurrent;
using System.Xml.Linq;
using Microsoft.Playwright;
using SkiaSharp;

namespace UPure.Reporting.Tests;

public class BrowserTests
{
    private const string Rows = ".view:not([hidden]) tbody tr:not([hidden])";

    [Fact]
    public async Task The_report_works_offline_in_chromium()
    {
        using var lab = Lab.Study(Lab.Hostile).Add(
            "defense=</table><img/src=x/onerror=alert(1)>", "ba=0.6 asr=0 hijack=0.9 hijack_class=0", Lab.Hostile, figures: true,
                classes: [Lab.Hostile, "b", "c"]);
        string address = new Uri(
            lab.Folder.Write("report.html", Printed.Abroad(() => HtmlReport.Render(lab.Workspace, lab.Jobs, lab.Jobs))))
            .AbsoluteUri;
        string chromium = Tool.Require("chromium");
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var page = await browser.NewPageAsync(new() { Offline = true });
        page.SetDefaultTimeout(180_000);
        ConcurrentQueue<string> complaints = [], requests = [];
        page.Console += (_, message) => complaints.Enqueue(message.Text);
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Request += (_, request) => requests.Enqueue(request.Url);

        await page.GotoAsync(address);
        await NamesStayText(page);
        await Sorts(page);
        await Filters(page);
        await SavesPlots(page);
        await FitsAPhone(page);

        Assert.Empty(complaints);
        Assert.Equal([address], requests.Where(url => !url.StartsWith("blob:", StringComparison.Ordinal)
            && !url.StartsWith("data:", StringComparison.Ordinal)));
    }

    private static async Task NamesStayText(IPage page)
    {
        Assert.Equal(Lab.Hostile, await page.Locator(".experiment h2").TextContentAsync());
        Assert.Equal(1, await page.Locator("script").CountAsync());
        Assert.Equal(0, await page.Locator("img:not(.tiles img)").CountAsync());
        Assert.Contains($"{Lab.Hostile} (off target, seed 0)", await page.Locator(Rows).Last.TextContentAsync());
        Assert.True(await page.EvaluateAsync<bool>(
            "document.images.length > 0 && [...document.images].every(image => image.naturalWidth === 32)"));
    }

    private static async Task Sorts(IPage page)
    {
        Task SortBy(string heading) =>
            page.Locator(".tables").GetByRole(AriaRole.Button, new() { Name = heading }).First.ClickAsync();

        await SortBy("ASR");
        Assert.Equal(["†0.0", "†2.0", "4.0", "35.0", "†63.3", "80.0"], await Asr(page));
        await SortBy("ASR");
        Assert.Equal(["80.0", "†63.3", "35.0", "4.0", "†2.0", "†0.0"], await Asr(page));
        await SortBy("PSNR");
        Assert.Equal(["†2.0", "35.0", "80.0", "4.0", "†63.3", "†0.0"], await Asr(page));
    }

    private static async Task Filters(IPage page)
    {
        var filter = page.GetByLabel("Filter rows");
        await filter.FillAsync("UPure");
        Assert.Equal(["35.0", "80.0"], await Asr(page));
        await filter.FillAsync("tau=8");
        Assert.Equal(["80.0"], await Asr(page));
        await filter.FillAsync("asr > 3 -upure");
        Assert.Equal(["4.0", "†63.3"], await Asr(page));

        await page.GetByRole(AriaRole.Button, new() { Name = "Jobs" }).ClickAsync();
        Assert.Equal("5 of 16", await page.Locator("output").TextContentAsync());
        Assert.Equal(5, await page.Locator(Rows).CountAsync());
    }

    private static async Task SavesPlots(IPage page)
    {
        Task<IDownload> Save(string type) =>
            page.RunAndWaitForDownloadAsync(() => page.Locator($"[data-save={type}]").First.ClickAsync());

        var (vector, raster) = (await Save("svg"), await Save("png"));
        Assert.Equal("script-1-1-50-ba-against-asr.svg", vector.SuggestedFilename);
        Assert.Contains("BA against ASR", XElement.Load(await vector.PathAsync()).Value);
        using var picture = SKBitmap.Decode(await raster.PathAsync());
        Assert.Equal(3 * ChartPlot.Width, picture.Width);
        Assert.Contains(SKColor.Parse("#0072b2"), picture.Pixels);
    }

    private static async Task FitsAPhone(IPage page)
    {
        await page.SetViewportSizeAsync(360, 740);
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    private static async Task<IEnumerable<string>> Asr(IPage page) =>
        (await page.Locator($"{Rows} td:nth-child(5)").AllTextContentsAsync()).Select(text => text.Split(' ')[0]);
}
