using UPure.Detection;
using UPure.Imaging;
using UPure.Reporting;

namespace UPure.Cli;

/// <summary>A scan as one HTML file that opens offline.</summary>
internal static class ScanSheet
{
    private const int ImagesShown = 48, BenignShown = 8, LeastSide = 128, LargestSide = 256;

    private static readonly Markup Style = new("""
        :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; --alarm: #d33; --quiet: #8888; }
        body { max-width: 68rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
        h1 { font-size: 1.6rem; border-left: .4rem solid var(--quiet); padding-left: .8rem; }
        h1.alarm { border-color: var(--alarm); }
        h2 { font-size: 1.1rem; margin-top: 2rem; }
        img { image-rendering: pixelated; object-fit: contain; display: block; }
        section { display: flex; flex-wrap: wrap; gap: 1.2rem; align-items: start; margin-bottom: 1.2rem; }
        figure { margin: 0; width: min-content; font-size: .8rem; }
        figure img { outline: 1px solid var(--quiet); margin-bottom: .3rem; }
        figure.alarm img { outline: 3px solid var(--alarm); }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
        th, td { padding: .1rem .5rem; text-align: right; border-bottom: 1px solid var(--quiet); }
        caption { caption-side: bottom; font-size: .8rem; text-align: left; }
        """);

    public static string Render(ScanFindings findings, Scanner scanner)
    {
        var scan = findings.Scan;
        var notes = findings.Advice().Prepend(findings.Coverage).Concat(findings.Caveats())
            .Select(note => Markup.Of($"<p>{note}</p>"));
        var faults = findings.Pool.Faults.Select(fault => Markup.Of($"<li>{fault.Message}</li>")).ToList();
        var highest = scan.Suspicious ? default
            : Markup.Of($"<h2>The highest scores</h2>{Figures(findings.WorstFirst, ImagesShown, null)}");
        return Markup.Of($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Scan of {findings.Pool.Root}</title><style>{Style}</style></head><body><main>
            <p>Scan of <code>{findings.Pool.Root}</code></p>
            <h1 class="{Tone(scan.Suspicious)}">{findings.Verdict}</h1>
            {notes}
            {scan.Findings.Select(finding => Section(finding, ImagesShown))}
            {scan.Benign.Select(finding => Section(finding, BenignShown))}
            {highest}
            {(faults.Count > 0 ? Markup.Of($"<h2>Not read</h2><ul>{faults}</ul>") : default)}
            </main></body></html>

            """).Html;

        Markup Section(Detection.Finding finding, int shown) => Markup.Of($"""
            <h2>{ScanFindings.Headline(finding)}</h2>
            {(finding.Kind == FindingKind.Duplicates ? default : Evidence(finding))}
            {Figures(finding.Images, shown, ScanFindings.TrainingSize(finding))}
            {(finding.Images.Count > shown ? Markup.Of($"<p>The first {shown}; --format json lists all.</p>") : default)}

            """);

        Markup Figures(IEnumerable<int> indices, int shown, int? size) => Markup.Of(
            $"<section>{indices.Take(shown).Select(index => Figure(findings, index, findings.Pool.Read(index)))}</section>");
    }

    private static Markup Evidence(Detection.Finding finding)
    {
        var waves = ScanFindings.Waves(finding);
        var table = finding.Waves.Count == 0 ? default : Markup.Of($"""
            <table><caption>{waves.Notes[0]}</caption><tr>{waves.Columns.Select(name => Markup.Of($"<th>{name}</th>"))}</tr>
            {waves.Rows.Select(Row)}</table>
            """);
        return Markup.Of($"""
            <section><img src="{Address(finding.Picture)}" width="256" height="256" alt="The recovered pattern or patch">
            {table}</section>
            """);
    }

    private static Markup Row(IReadOnlyList<Cell> cells) =>
        Markup.Of($"<tr>{cells.Select(cell => Markup.Of($"<td>{cell.Text}</td>"))}</tr>");

    private static Markup Figure(ScanFindings findings, int index, Picture? picture)
    {
        if (picture is null)
        {
            return default;
        }

        // Never scaled down, which would hide a pattern.
        var (name, flagged) = (findings.NameOf(index), findings.IsFlagged(index));
        int side = Math.Clamp(Math.Max(picture.Shape.Height, picture.Shape.Width), LeastSide, LargestSide);
        return Markup.Of($"""
            <figure class="{Tone(flagged)}"><img src="{Address(picture)}" width="{side}" height="{side}" alt="{name}">
            <figcaption><b>{findings.Scan.Scores[index]:F1}{(flagged ? ", flagged" : "")}</b><br>{name}</figcaption></figure>

            """);
    }

    private static string Tone(bool alarming) => alarming ? "alarm" : "";

    private static string Address(Picture picture)
    {
        var shown = picture.Middle(Math.Min(LargestSide, picture.Shape.Height), Math.Min(LargestSide, picture.Shape.Width));
        return "data:image/png;base64," + Convert.ToBase64String(ImageFile.EncodePng(shown));
    }
}
