using System.Collections.Concurrent;
using Microsoft.Playwright;
using UPure.Collections.Tests;
using UPure.Imaging;

namespace UPure.Cli.Tests;

public sealed class ReviewSheetTests
{
    private const string Hostile = "=1+1,\"<!--<script>é.png";

    [Fact]
    public async Task A_reviewer_decides_by_keyboard_in_chromium_and_filter_obeys()
    {
        // Images 0 to 11 have the patch. 60 and 61 are copies of 59.
        using var folder = new TempFolder();
        for (int index = 0; index < 62; index++)
        {
            var scene = Pictures.Scene(Math.Min(index, 59));
            folder.Save($"in/{(index % 2 == 0 ? "=even" : "odd")}/{(index == 0 ? Hostile : $"{index:D2}.png")}",
                index < 12 ? scene.With(Deliveries.Patch) : scene);
        }

        Tool.RunUPure(folder.Root, "scan", "in").Expect();
        string chromium = Tool.Require("chromium"), address = new Uri(folder["scan.html"]).AbsoluteUri;
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var page = await browser.NewPageAsync(new() { Offline = true });
        page.SetDefaultTimeout(180_000);
        ConcurrentQueue<string> complaints = [], requests = [];
        page.Console += (_, message) => complaints.Enqueue(message.Text);
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Request += (_, request) => requests.Enqueue(request.Url);
        await page.GotoAsync(address);

        string trigger = (await page.Locator("article").First.TextContentAsync())!;
        Assert.Contains("By class: 6 of 31 in", trigger);
        Assert.Contains("Borderline, and flagged", trigger);
        Assert.Contains("Borderline, and not flagged", trigger);
        var (image, mark) = ((await page.Locator("figure img").First.BoundingBoxAsync())!,
            (await page.Locator(".mark").First.BoundingBoxAsync())!);
        Assert.Equal((4 * 9f, 4 * 3f, 4 * 5f), (mark.X - image.X, mark.Y - image.Y, mark.Width));

        string first = (await page.Locator("figure img").First.GetAttributeAsync("alt"))!;

        // The trigger is kept but for its first image, and the further copies are dropped.
        foreach (string key in new[] { "ArrowRight", "Shift+K", "d", "ArrowRight", "d", "u", "ArrowDown", "ArrowUp" })
        {
            await page.Keyboard.PressAsync(key);
        }

        Assert.True(await page.EvaluateAsync<bool>("document.activeElement === document.querySelectorAll('figure')[1]"));
        await page.GetByRole(AriaRole.Button, new() { Name = "Drop the further copies" }).PressAsync("Enter");
        await page.ReloadAsync();
        Assert.Equal("11 to keep, 3 to drop", await page.Locator("#count").TextContentAsync());
        var download = await page.RunAndWaitForDownloadAsync(() => page.Keyboard.PressAsync("s"));
        await download.SaveAsAsync(folder["decisions.csv"]);

        Tool.RunUPure(folder.Root, "filter", "in", "out", "--decisions", "decisions.csv").Expect();
        Assert.Equal([first, "odd/59.png", "odd/61.png"], ImageFolder.List(folder["in"]).Except(ImageFolder.List(folder["out"])));
        Assert.Contains("\"'=even/", File.ReadAllText(folder["decisions.csv"]));
        Assert.Empty(complaints);
        Assert.All(requests, url => Assert.True(url == address || url.Split(':')[0] is "blob" or "data", url));
    }
}
