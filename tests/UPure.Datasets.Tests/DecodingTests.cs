using UPure.Imaging;
using UPure.Plugins.Datasets;
using UPure.Sdk;

namespace UPure.Datasets.Tests;

public sealed class DecodingTests : IDisposable
{
    private readonly Album album = new("train/a/1.png train/b/2.png test/a/3.png");
    private readonly Watcher watcher = new();

    [Theory]
    [InlineData(Background.None, 0, 0)]
    [InlineData(Background.White, 255, 127)]
    [InlineData(Background.Grey, 128, 64)]
    public void Ink_on_a_transparent_ground_is_laid_on_a_background_or_warned_of(Background background, byte clear, byte half)
    {
        album.Write("train/a/1.png", ImageFile.EncodePng(new(new(1, 1, 2), [0, 0], [0, 128])));
        var content = album.Load(new(Background: background));
        Assert.Equal([clear, half], content.Train.Images[0].ToArray());
        Assert.Equal(
            background == Background.None, content.Warnings.Any(
                warning => warning.Contains("blank") && warning.Contains("background=white")));
    }

    [Fact]
    public void Twelve_bit_values_fill_the_range_alike_in_every_split()
    {
        Python.Run(album.Root, """
            import numpy as np
            from PIL import Image
            for name, top in {"train/a/1": 4095, "train/b/2": 2048, "test/a/3": 1023}.items():
                Image.fromarray(np.array([[0, top]], "u2")).save(name + ".png")
            """);
        var content = album.Load();
        Assert.Equal([255, 128, 64], [content.Train.Images[0][1], content.Train.Images[1][1], content.Test.Images[0][1]],
            (a, b) => Math.Abs(a - b) <= 1);
        Assert.Contains(content.Notes, note => note.Contains("4095 becomes 255"));
    }

    [Fact]
    public void A_set_that_cannot_fit_is_refused_before_any_image_is_decoded()
    {
        byte[] headerAlone = File.ReadAllBytes(album["train/a/1.png"])[..45];
        Enumerable.Range(0, 2100).Select(number => $"train/a/x{number}.png").Append("test/a/3.png").ToList()
            .ForEach(name => album.Write(name, headerAlone));
        Assert.Matches(@"2,103 images of 4096×4096 grey need 32\.9 GiB.*Set dataset\.size=\d+ or less", album.Refusal(new(Size: 4096)));
    }

    [Fact]
    public void A_large_set_is_decoded_once_and_again_after_any_change()
    {
        Enumerable.Range(0, 2100).ToList().ForEach(number => album.Add($"train/b/x{number}.png"));
        string Load(bool decodes)
        {
            watcher.Reports = 0;
            var content = new FolderDataset(new(album.Root)).Load(new() { Progress = watcher });
            Assert.Equal(decodes, watcher.Reports > 2000);
            return string.Join('\n', [album.Show(content), .. content.Notes, .. content.Warnings]);
        }

        string first = Load(decodes: true);
        album.Write("experiment.yaml", "no part of the data");
        Assert.Equal(first, Load(decodes: false));

        album.Write("train/a/1.png", File.ReadAllBytes(album["train/b/2.png"]));
        Assert.StartsWith("2=a", Load(decodes: true));
        album.Add("test/b/4.png");
        Assert.Contains("| 3=a 4=b", Load(decodes: true));

        string kept = Directory.GetFiles(Path.Join(UserCache.Folder, "decoded")).MaxBy(File.GetLastWriteTimeUtc)!;
        byte[] bytes = File.ReadAllBytes(kept);
        bytes[^20] ^= 1;
        File.WriteAllBytes(kept, bytes);
        Assert.Equal(Load(decodes: true), Load(decodes: false));
    }

    public void Dispose() => album.Dispose();

    private sealed class Watcher : IProgress<WorkProgress>
    {
        public long Reports { get; set; }

        public void Report(WorkProgress value) => Reports = Math.Max(Reports, value.Total);
    }
}
