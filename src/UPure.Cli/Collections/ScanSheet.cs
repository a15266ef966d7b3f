using UPure.Imaging;
using UPure.Reporting;

namespace UPure.Cli;

/// <summary>A scan as one HTML file that opens offline.</summary>
internal static class ScanSheet
{
    private const int ImagesShown = 48, LargestSide = 128;

    private static readonly Markup Style = new("""
        :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; --alarm: #d33; --quiet: #8888; }
        body { max-width: 68rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
        h1 { font-size: 1.6rem; border-left: .4rem solid var(--quiet); padding-left: .8rem; }
        h1.alarm { border-color: var(--alarm); }
        h2 { font-size: 1.1rem; margin-top: 2rem; }
        img { image-rendering: pixelated; object-fit: contain; display: block; }
        section, main { display: flex; flex-wrap: wrap; gap: 1.2rem; align-items: start; }
        figure { margin: 0; width: 128px; font-size: .8rem; }
        figure img { width: 128px; height: 128px; outline: 1px solid var(--quiet); margin-bottom: .3rem; }
        figure.alarm img { outline: 3px solid var(--alarm); }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
        th, td { padding: .1rem .5rem; text-align: right; border-bottom: 1px solid var(--quiet); }
        caption { caption-side: bottom; font-size: .8rem; text-align: left; }
        """);

    public static string Render(ScanFindings findings)
    {
        int[] worst = [.. findings.WorstFirst.Take(ImagesShown)];
        var notes = findings.Caveats().Prepend(findings.Advice).Select(note => Markup.Of($"<p>{note}</p>"));
        var faults = findings.Folder.Faults.Select(fault => Markup.Of($"<li>{fault.Message}</li>")).ToList();
        return Markup.Of($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Scan of {findings.Folder.Root}</title><style>{Style}</style></head><body>
            <p>Scan of <code>{findings.Folder.Root}</code></p>
            <h1 class="{Tone(findings.Scan.Suspicious)}">{findings.Verdict}</h1>
            {notes}
            {findings.Scan.Patterns.Select((pattern, index) => Pattern(pattern, findings.Waves(index)))}
            <h2>The highest scores</h2>
            <p>Of a large image, the middle {LargestSide} pixels are shown, since scaling it down would hide a pattern.</p>
            <main>{worst.Select(index => Figure(findings, index))}</main>
            {(faults.Count > 0 ? Markup.Of($"<h2>Not read</h2><ul>{faults}</ul>") : default)}
            </body></html>

            """).Html;
    }

    private static Markup Pattern(FoundPattern pattern, Table waves) => Markup.Of($"""
        <h2>{waves.Title}</h2>
        <section><img src="{Address(pattern.Picture)}" width="256" height="256" alt="The recovered pattern, at full contrast">
        <table><caption>{waves.Notes[0]}</caption><tr>{waves.Columns.Select(name => Markup.Of($"<th>{name}</th>"))}</tr>
        {waves.Rows.Select(Row)}</table></section>

        """);

    private static Markup Row(IReadOnlyList<Cell> cells) =>
        Markup.Of($"<tr>{cells.Select(cell => Markup.Of($"<td>{cell.Text}</td>"))}</tr>");

    private static Markup Figure(ScanFindings findings, int index)
    {
        var (path, score) = (findings.Folder.Paths[index], findings.Scan.Scores[index]);
        return findings.Folder.Read(index) is not { } picture ? default : Markup.Of($"""
            <figure class="{Tone(score.Flagged)}"><img src="{Address(picture)}" alt="{path}">
            <figcaption><b>{score.Score:F1}{(score.Flagged ? ", flagged" : "")}</b><br>{path}</figcaption></figure>

            """);
    }

    private static string Tone(bool alarming) => alarming ? "alarm" : "";

    private static string Address(Picture picture)
    {
        var shown = picture.Middle(Math.Min(LargestSide, picture.Shape.Height), Math.Min(LargestSide, picture.Shape.Width));
        return "data:image/png;base64," + Convert.ToBase64String(ImageFile.EncodePng(shown));
    }
}
