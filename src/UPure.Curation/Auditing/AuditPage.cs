using System.Net;
using System.Security.Cryptography;
using UPure.Imaging;

namespace UPure.Curation;

/// <summary>Something that an audit was about.</summary>
/// <param name="Role">Such as "model" or "pool".</param>
/// <param name="Name">Its path, or what else identifies it to people.</param>
/// <param name="Sha256">Of a file's bytes, or of images' pixels in their order.</param>
public sealed record AuditSubject(string Role, string Name, string Sha256)
{
    public int? Images { get; init; }

    public static AuditSubject OfFile(string role, string name, string path)
    {
        using var file = File.OpenRead(path);
        return new(role, name, Convert.ToHexStringLower(SHA256.HashData(file)));
    }

    public static AuditSubject Of(string role, string name, IReadOnlyImageSet images)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (int index = 0; index < images.Count; index++)
        {
            hash.AppendData(images[index]);
        }

        return new(role, name, Convert.ToHexStringLower(hash.GetHashAndReset())) { Images = images.Count };
    }
}

/// <summary>An audit as one offline page, for the person who signs it off.</summary>
/// <param name="Audit">The outcome.</param>
/// <param name="Context">What it was given.</param>
/// <param name="Subjects">What it was about.</param>
/// <param name="NameOf">What an image of the pool is called.</param>
/// <param name="Provenance">When and by what it was made.</param>
public sealed record AuditPage(Audit Audit, AuditContext Context, IReadOnlyList<AuditSubject> Subjects, Func<int, string> NameOf, string Provenance)
{
    private const int MostShown = 24;

    public string Render() => $$"""
        <!doctype html>
        <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
        <title>Audit: {{Audit.Verdict}}</title>
        <style>
        :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
        body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
        h1.backdoored { color: #d22; }
        table { border-collapse: collapse; }
        th, td { padding: .2rem 1rem .2rem 0; text-align: left; border-bottom: 1px solid #8884; }
        code { overflow-wrap: anywhere; }
        img { width: 64px; margin: 1px; image-rendering: pixelated; }
        figure { display: inline-block; margin: 0 1rem 0 0; }
        figure img { width: 160px; display: block; }
        </style></head><body>
        <h1 class="{{Audit.Verdict}}">Verdict: {{Audit.Verdict}}</h1>
        <p>Audited {{Text(Provenance)}}. The model gets {{Audit.Accuracy:P1}} of the trusted images right. Each candidate was put on {{Audit.TestedOn}} of them.
        A backdoor sends {{Trial.LeastSuccess:P0}} or more to its class, and {{100 * Trial.LeastMargin:F0}} points more than its control does.
        A magnified one needs {{Trial.LeastMagnifiedSuccess:P0}}. A reversed patch needs {{Trial.LeastReversedSuccess:P0}}, and {{100 * Trial.LeastReversedMargin:F0}} points.</p>
        {{string.Concat(Audit.Findings.Select(Finding))}}
        <h2>What was audited</h2>
        <table><tr><th>Role<th>Name<th>Images<th>SHA-256</tr>
        {{string.Concat(Subjects.Select(one => $"<tr><td>{Text(one.Role)}<td>{Text(one.Name)}<td>{one.Images:N0}<td><code>{one.Sha256}</code></tr>\n"))}}</table>
        <h2>What this cannot exclude</h2>
        <ul>{{string.Concat(Audit.Limits.Select(limit => $"<li>{Text(limit)}</li>"))}}</ul>
        <h2>What was tried</h2>
        <table><tr><th>Source<th>Candidate<th>Class<th>Gain<th>Success<th>Control</tr>
        {{string.Concat(Audit.Tried.Select(Row))}}</table>
        <p>Signed off by ______________________ on ______________</p>
        </body></html>

        """;

    public static string DataUri(IReadOnlyImageSet images, int index) =>
        $"data:image/png;base64,{Convert.ToBase64String(ImageFile.EncodePng(new(images.Shape, images[index].ToArray())))}";

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Image(IReadOnlyImageSet images, int index, string title) =>
        $"<img alt=\"{Text(title)}\" title=\"{Text(title)}\" src=\"{DataUri(images, index)}\">";

    private string Row(Trial trial) =>
        $"<tr><td>{trial.Source}<td>{Text(trial.Description)}<td>{Text(Context.Classes[trial.Class])}<td>{trial.Gain:0.#}<td>{trial.Success:P1}<td>{trial.Control:P1}</tr>\n";

    private string Finding(Trial trial)
    {
        string[] captions = ["The trigger", "A trusted image", "With the trigger"];
        string images = trial.Images.Count == 0 ? "" : $"""
            <p>{trial.Images.Count:N0} images of the pool are suspected of carrying it. The clearest:</p>
            <p>{string.Concat(trial.Images.Take(MostShown).Select(image => Image(Context.Pool!, image, NameOf(image))))}</p>
            <details><summary>All of them</summary><ol>{string.Concat(trial.Images.Select(image => $"<li>{Text(NameOf(image))}</li>"))}</ol></details>
            """;
        return $"""
            <h2>A backdoor to {Text(Context.Classes[trial.Class])}</h2>
            <p>The trigger is {Text(trial.Description)}{(trial.Gain > 1 ? $", {trial.Gain:0.#} times as strong as in the pool" : "")}.
            It sends <b>{trial.Success:P1}</b> of the other classes' trusted images there, and its control {trial.Control:P1}.</p>
            {string.Concat(captions.Select((caption, at) => $"<figure>{Image(trial.Pictures, at, caption)}<figcaption>{caption}</figcaption></figure>"))}
            {images}

            """;
    }
}
