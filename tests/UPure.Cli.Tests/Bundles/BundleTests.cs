using System.IO.Compression;
using System.Text.Json.Nodes;
using UPure.Cli.Tests.Versions;
using UPure.Imaging;

namespace UPure.Cli.Tests.Bundles;

public sealed class BundleTests : IDisposable
{
    private readonly FilterLab lab = new();

    private string Bundle => Path.Join(lab.Elsewhere, "lab.zip");

    public void Dispose() => lab.Dispose();

    [Fact]
    public void A_bundle_is_verified_without_its_project_and_a_changed_figure_is_found()
    {
        using var outside = new TempFolder();
        string absolute = outside.Write("far.txt", string.Join('\n', Enumerable.Range(20, 60)));
        lab.Write("../near.txt", string.Join('\n', Enumerable.Range(10, 60)));
        lab.UPure("run", "grid.yaml").Expect();
        lab.UPure("run", "grid.yaml", "defense={ use: chain, of: [bright, median-filter] }",
            $"attack.indices=[../near.txt,{absolute}]").Expect();
        lab.UPure("bundle", "--out", Bundle).Expect();
        Directory.Delete(lab.Folder, recursive: true);
        File.Delete(absolute);

        Assert.Matches("Verified 4 jobs.*exactly as in the bundle", Verify().Expect().Error);

        Edit("bundle.json", text =>
        {
            var manifest = JsonNode.Parse(text)!;
            manifest["jobs"]![1]!["metrics"]!["filter.auroc"] = 1.5;
            return manifest.ToJsonString();
        });
        Assert.Contains("already exists", Verify().Expect(2).Error);
        var difference = Assert.Single(Verify("--out", "second", "--format", "json").Expect(3).Json.EnumerateArray());
        Assert.Equal(
            ("filter.auroc", 1.5), (difference.GetProperty("what").GetString(), difference.GetProperty("bundle").GetDouble()));
    }

    [Fact]
    public void Data_travels_only_on_request_and_other_data_is_found_out()
    {
        string[] onPhotos =
            ["run", "grid.yaml", "dataset={ use: folder, path: photos, labels: 2 }", "attack=none", "defense=bright"];
        WritePhotos(Path.Join(lab.Folder, "photos"), seed: 1);
        WritePhotos(Path.Join(lab.Elsewhere, "others"), seed: 2);
        lab.UPure(onPhotos).Expect();

        Assert.Contains("only the digest of dataset.path=photos", lab.UPure("bundle", "--out", Bundle).Expect().Error);
        Assert.Contains("dataset.path=DIR", Verify().Expect(2).Error);
        Assert.Contains("data", Verify("dataset.path=others").Expect(3).Output);
        Verify($"dataset.path={Path.Join(lab.Folder, "photos")}").Expect();
        lab.UPure("bundle", "--out", Bundle, "--data").Expect();
        Verify("--out", "whole").Expect();
    }

    [Fact]
    public void Stale_jobs_are_not_bundled_and_a_broken_bundle_is_not_unpacked()
    {
        lab.UPure("run", "grid.yaml").Expect();
        lab.UPure("bundle", "--out", Bundle).Expect();
        lab.Build("-");
        Assert.Matches("defense 'bright' changed.*upure run grid.yaml seed=0", lab.UPure("bundle").Expect(2).Error);

        Edit("../escaped.txt", _ => "");
        Assert.Contains("outside its own folders", Verify().Expect(2).Error);
        Edit("bundle.json", _ => """{ "format": 2 }""");
        Assert.Contains("Install a newer upure", Verify().Expect(2).Error);
        File.WriteAllText(Bundle, "PK");
        Assert.Contains("is damaged, or is no bundle", Verify().Expect(2).Error);
        Assert.Equal([Bundle], Directory.GetFileSystemEntries(lab.Elsewhere));
    }

    private static void WritePhotos(string folder, int seed)
    {
        var random = new RandomStream(seed);
        foreach (int index in Enumerable.Range(0, 24))
        {
            string home =
                Directory.CreateDirectory(Path.Join(folder, index < 16 ? "train" : "test", $"class{index % 2}")).FullName;
            File.WriteAllBytes(Path.Join(home, $"{index}.pgm"),
                [.. "P5 8 8 255\n"u8, .. Enumerable.Range(0, 64).Select(_ => (byte)random.Next(256))]);
        }
    }

    private ToolResult Verify(params string[] arguments) => Tool.RunUPure(lab.Elsewhere, ["verify", "lab.zip", .. arguments]);

    private void Edit(string name, Func<string, string> change)
    {
        using var zip = ZipFile.Open(Bundle, ZipArchiveMode.Update);
        string text = "";
        if (zip.GetEntry(name) is { } old)
        {
            using (var reader = new StreamReader(old.Open()))
            {
                text = reader.ReadToEnd();
            }

            old.Delete();
        }

        using var writer = new StreamWriter(zip.CreateEntry(name).Open());
        writer.Write(change(text));
    }
}
