using System.Collections.Concurrent;
using System.Text.Json;
using UPure.Detection;
using UPure.Imaging;
using UPure.Reporting;

namespace UPure.Cli;

/// <summary>A scan as one HTML file that opens offline, and in which a reviewer decides what to keep.</summary>
internal sealed class ScanSheet(ScanFindings findings)
{
    private const int Clearest = 24, Borderline = 12, BenignShown = 8, LeastSide = 128, LargestSide = 256;

    private readonly PoolScan scan = findings.Scan;
    private readonly Detection.Finding[] all = [.. findings.Scan.Findings, .. findings.Scan.Benign];

    // By the finding's place in `all`, or -1 for none, and the image's index.
    private readonly ConcurrentDictionary<(int Finding, int Image), Markup> pictures = [];

    public string Render()
    {
        var groups = Enumerable.Range(0, all.Length).Select(GroupsOf).ToList();
        Group[] highest = scan.Suspicious ? [] : [new(-1, "The highest peaks", [.. findings.WorstFirst.Take(2 * Clearest)])];
        ReadPictures([.. groups.SelectMany(group => group), .. highest]);
        string pool = findings.Settings.Pool[0] +
            (findings.Settings.Pool.Count > 1 ? $" and {findings.Settings.Pool.Count - 1:N0} more" : "");
        var notes = findings.Advice().Prepend(findings.Coverage).Concat(findings.Caveats()).Concat(findings.Doubts)
            .Select(note => Markup.Of($"<p>{note}</p>"));
        var faults = findings.Pool.Faults.Select(fault => Markup.Of($"<li>{fault.Message}</li>")).ToList();
        return Markup.Of($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Scan of {pool}</title><style>{ScanSheetAssets.Style}</style></head><body>
            <header><button id="save">Save decisions</button> <output id="count" aria-live="polite"></output>
            <span>Keys: arrows move; <kbd>k</kbd> keeps, <kbd>d</kbd> drops, <kbd>u</kbd> undoes; with <kbd>Shift</kbd>, the whole
            finding; <kbd>s</kbd> saves. Then: <code>upure filter POOL OUT --decisions decisions.csv</code></span></header><main>
            <p>Scan of <code>{pool}</code></p>
            <h1 class="{Tone(scan.Suspicious)}">{findings.Verdict}</h1>
            {notes}
            {groups.Select((shown, at) => Section(at, shown))}
            {highest.Select(Figures)}
            {(faults.Count > 0 ? Markup.Of($"<h2>Not read</h2><ul>{faults}</ul>") : default)}
            <h2>This scan</h2>{Markup.Definitions(Provenance())}
            </main><script type="application/json" id="findings">{Data()}</script>
            <script>{ScanSheetAssets.Script}</script></body></html>

            """).Html;
    }

    private static string Tone(bool alarming) => alarming ? "alarm" : "";

    private static string Address(Picture picture) =>
        "data:image/png;base64," + Convert.ToBase64String(ImageFile.EncodePng(picture));

    private static Markup Buttons(string what) => Markup.Of($"""
        <span class="choice"><button data-decision="keep" aria-pressed="false">Keep{what}</button>
        <button data-decision="drop" aria-pressed="false">Drop{what}</button></span>
        """);

    private static Markup Evidence(Detection.Finding finding)
    {
        var waves = ScanFindings.Waves(finding);
        var table = finding.Waves.Count == 0 ? default : Markup.Of($"""
            <table><caption>{waves.Notes[0]}</caption><tr>{waves.Columns.Select(name => Markup.Of($"<th>{name}</th>"))}</tr>
            {waves.Rows.Select(row => Markup.Of($"<tr>{row.Select(cell => Markup.Of($"<td>{cell.Text}</td>"))}</tr>"))}</table>
            """);
        return Markup.Of($"""
            <section><img src="{Address(finding.Picture)}" width="192" height="192" alt="The recovered pattern or patch">
            {table}</section>
            """);
    }

    // Never scaled down, which would hide a pattern. Of a large image it shows the part around the patch, or else the middle.
    private static Markup Shown(Picture picture, Box? patch, string name)
    {
        var (whole, centre) = (picture.Shape, patch ?? new(0, 0, picture.Shape.Height, picture.Shape.Width));
        int height = Math.Min(LargestSide, whole.Height), width = Math.Min(LargestSide, whole.Width);
        int top = Math.Clamp(centre.Top + (centre.Height - height) / 2, 0, whole.Height - height);
        int left = Math.Clamp(centre.Left + (centre.Width - width) / 2, 0, whole.Width - width);
        double zoom = Math.Max(1, (double)LeastSide / Math.Max(height, width));
        var mark = patch is not { } box ? default : Markup.Of($"""
            <span class="mark" style="top:{zoom * (box.Top - top):F0}px;left:{zoom * (box.Left - left):F0}px;
            height:{zoom * box.Height:F0}px;width:{zoom * box.Width:F0}px"></span>
            """);
        return Markup.Of($"""
            <div><img src="{Address(picture.Crop(top, left, height, width))}" width="{zoom * width:F0}" height="{zoom * height:F0}"
            alt="{name}">{mark}</div>
            """);
    }

    private Group[] GroupsOf(int at)
    {
        var (finding, images) = (all[at], all[at].Images);
        if (finding.Kind != FindingKind.Trigger)
        {
            return [new(at, "", [.. images.Take(BenignShown)])];
        }

        int doubtful = Math.Min(Borderline, images.Count / 2);
        var below = findings.Pool.Readable.Where(index => finding.Margins[index] > 0 && !findings.IsFlagged(index));
        return
        [
            new(at, "The clearest", [.. images.SkipLast(doubtful).Take(Clearest)]),
            new(at, "Borderline, and flagged: the weakest matches", [.. images.TakeLast(doubtful)]),
            new(at, "Borderline, and not flagged: the closest misses",
                [.. below.OrderBy(index => -finding.Margins[index]).Take(Borderline)]),
        ];
    }

    private void ReadPictures(Group[] groups)
    {
        var wanted = groups.SelectMany(group => group.Images.Select(image => (group.Finding, Image: image)))
            .ToLookup(one => one.Image);
        findings.Pool.Read(wanted.Select(image => image.Key), (index, picture) =>
        {
            foreach (var (at, _) in wanted[index])
            {
                var (seen, patch) = at < 0 ? (picture, null) : all[at].Locate(picture);
                pictures[(at, index)] = Shown(seen, patch, findings.NameOf(index));
            }
        });
    }

    private Markup Section(int at, Group[] groups)
    {
        var finding = all[at];
        int shown = groups.Take(2).Sum(group => group.Images.Length);
        string? classes = ScanFindings.InWords(findings.Pool.ClassesOf(finding.Images));
        bool areCopies = finding.Kind == FindingKind.Duplicates;
        return Markup.Of($"""
            <article data-finding="{at}"><h2>{ScanFindings.Headline(finding)}</h2>
            {(classes is null ? default : Markup.Of($"<p>By class: {classes}.</p>"))}
            <p>{Buttons(areCopies ? " the further copies" : $" all {finding.Images.Count:N0}")}
            {(shown < finding.Images.Count ? $"{shown} of them are shown; --format json lists all." : "")}</p>
            {(areCopies ? default : Evidence(finding))}
            {groups.Where(group => group.Images.Length > 0).Select(Figures)}</article>

            """);
    }

    private Markup Figures(Group group) => Markup.Of($"""
        {(group.Title.Length > 0 ? Markup.Of($"<h3>{group.Title}</h3>") : default)}
        <section>{group.Images.Select(index => Figure(group.Finding, index))}</section>
        """);

    private Markup Figure(int at, int index)
    {
        var (name, flagged) = (findings.NameOf(index), findings.IsFlagged(index));
        string score = at < 0 ? $"{scan.Scores[index]:F1}"
            : all[at].Kind == FindingKind.Trigger ? $"{Math.Floor(100 * PoolScan.Suspicion(all[at].Margins[index])) / 100:F2}"
            : "";
        string label = string.Join(
            ", ", new[] { score, flagged ? "flagged" : "", findings.Pool.Classes[index] }.Where(part => part is [_, ..]));
        return Markup.Of($"""
            <figure class="{Tone(flagged)}" tabindex="0" data-image="{index}">{pictures.GetValueOrDefault((at, index))}
            <figcaption><b>{label}</b><br>{name}</figcaption>{Buttons("")}</figure>

            """);
    }

    private IEnumerable<(string Term, string Text)> Provenance()
    {
        static string Listed(IReadOnlyList<string> paths) => paths.Count == 0 ? "none" : string.Join(", ", paths.Take(100));
        var settings = findings.Settings;
        return
        [
            ("Date", findings.Date), ("Version", $"upure {CarriedSdk.Version}"), ("Pool", Listed(settings.Pool)),
            ("Digest", findings.Pool.Digest), ("--size", $"{(object?)settings.Size ?? "the common sizes"}"),
            ("--trusted", Listed(settings.Trusted)), ("--known", Listed(settings.Known)),
            ("--scratch", $"{settings.Scratch / 1e6:N0} MB"), ("--launcher", settings.Launcher),
            ("Suspicion", "The number under an image of a trigger is m / (m + 1), where m is its match over the threshold. " +
                "From 0.5 it is flagged."),
        ];
    }

    // The serializer escapes <, > and &, so no name can end the script.
    private Markup Data()
    {
        var images = Array.ConvertAll(all, finding =>
            finding.Kind == FindingKind.Duplicates ? [.. scan.Copies.SelectMany(copies => copies.Skip(1))] : finding.Images);
        return new(JsonSerializer.Serialize(new
        {
            digest = findings.Pool.Digest,
            findings = all.Zip(
                images, (finding, members) => new { trigger = finding.Kind == FindingKind.Trigger, images = members }),
            paths = images.SelectMany(members => members).Concat(pictures.Keys.Select(key => key.Image)).Distinct().Order()
                .ToDictionary(index => index, findings.NameOf),
        }));
    }

    private sealed record Group(int Finding, string Title, int[] Images);
}
