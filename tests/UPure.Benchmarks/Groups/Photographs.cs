using System.Formats.Tar;
using System.Text.Json;

namespace UPure.Benchmarks;

/// <summary>JPEG photographs from disk to disk, as PNG, beside OpenCV and SciPy with a process for each core.</summary>
internal sealed class Photographs : IGroup
{
    /// <summary>Names a folder or a tar file of photographs. Without it, synthetic ones of many sizes stand in.</summary>
    private const string Variable = "UPURE_BENCHMARK_PHOTOS";

    public string Name => "photographs";

    public IEnumerable<Figure> Run(Bench bench)
    {
        string photos = Photos(bench), ours = bench.PathOf("photos-ours"), theirs = bench.PathOf("photos-peer");
        List<(double Plain, double Checked, double Peer)> rounds = [];
        for (int round = 0; round < bench.Scale(3, 1); round++)
        {
            ProgramRun Purify(params string[] more)
            {
                Clear(ours);
                return bench.UPure(["purify", photos, ours, "strategy=turn-to-zero", "--format", "json", .. more]);
            }

            var (plain, withCheck) = (Purify("--no-check"), Purify());
            Clear(theirs);
            var peer = bench.Peer("photographs", photos, theirs);
            double distortion = JsonElement.Parse(plain.Output).GetProperty("distortion").GetDouble();
            Bench.RequireAgreement("distortion", distortion, peer["distortion"], 0.01 * distortion);
            rounds.Add((plain.Seconds, withCheck.Seconds, peer["process"]));
        }

        const string Peer = "OpenCV and SciPy";
        string work = $"`upure purify`, {ImageFolder.List(photos).Count:N0} photographs, `turn-to-zero`, `--no-check`";
        double best = rounds.Min(round => round.Peer);
        yield return Figure.Versus(work, rounds.Min(round => round.Plain), Peer, best, 2);
        yield return Figure.Versus("The same with its check, which the peer lacks", rounds.Min(round => round.Checked), Peer, best, 1);
        yield return Figure.Under("The size of its files, of the peer's", SizeOf(ours) / SizeOf(theirs), 1.1, Figure.Share);
    }

    public static string Photos(Bench bench)
    {
        string? given = Environment.GetEnvironmentVariable(Variable);
        if (Directory.Exists(given))
        {
            return Path.GetFullPath(given);
        }

        string folder = Directory.CreateDirectory(bench.PathOf("photos")).FullName;
        if (given is not null)
        {
            TarFile.ExtractToDirectory(given, folder, overwriteFiles: true);
            return folder;
        }

        Workers.For(bench.Scale(600, 4), index =>
        {
            var image = Synthetic.Images(new(3, 300 + index * 7 % 150, 500 - index % 3 * 20), 1);
            var picture = new Picture(image.Shape, image[0].ToArray());
            File.WriteAllBytes(Path.Join(folder, $"{index}.jpg"), ImageEncoder.Encode(picture, ImageFormat.Jpeg));
        });
        return folder;
    }

    private static void Clear(string folder) => Directory.CreateDirectory(folder).Delete(recursive: true);

    private static double SizeOf(string folder) =>
        ImageFolder.List(folder).Sum(name => new FileInfo(Path.Join(folder, name)).Length);
}
