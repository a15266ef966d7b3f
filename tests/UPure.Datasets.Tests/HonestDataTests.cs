using UPure.Imaging;
using UPure.Plugins.Datasets;

namespace UPure.Datasets.Tests;

/// <summary>Layouts that would give an accuracy of something else than the user means.</summary>
public sealed class HonestDataTests : IDisposable
{
    private static readonly ImageShape Shape = new(1, 16, 16);
    private readonly Album album = new("");

    public void Dispose() => album.Dispose();

    [Fact]
    public void Test_images_that_copy_others_are_counted_even_if_they_were_saved_again()
    {
        string[] names = ["train/a/0", "train/b/1", "unlabeled/2", "test/a/3"];
        Array.ForEach([0, 1, 2, 3], seed => Noise($"{names[seed]}.png", seed));
        Noise("test/a/same.png", 0);
        Noise("test/b/near.png", 1, error: 4);
        Noise("test/b/pool.png", 2);

        Assert.Collection(
            album.Load().Warnings,
            warning => Assert.Contains("2 images (test/a/same.png, test/b/near.png) are copies of training", warning),
            warning => Assert.Contains("1 image (test/b/pool.png) are copies of unlabeled", warning));
    }

    [Fact]
    public void Our_own_split_keeps_copies_together()
    {
        Enumerable.Range(0, 60).ToList().ForEach(at => Noise($"{"ab"[at / 30]}/{at}.png", at / 5, error: at % 2));

        var content = album.Load();

        Assert.Empty(content.Warnings);
        Assert.Equal([0, 1], content.Test.Labels.Distinct());
        Assert.Equal(0, content.Test.Count % 5);
    }

    [Theory]
    [InlineData("#/#_@.png", "#/#_@_mask.png", "")]
    [InlineData("seg_data/photos/#/@.png", "seg_data/masks/#/@.png", "")]
    [InlineData("images/#/@_training.png", "manual/#/@_manual1.png", "")]
    [InlineData("images/#/@.png", "ground_truth/#/@.png", "")]
    [InlineData("images/#_@.jpg", "annotations/trimaps/#_@.png", "annotations/trainval.txt")]
    public void Masks_are_left_out(string image, string mask, string list)
    {
        var samples = Enumerable.Range(0, 10).Select(at => (Class: $"{"ab"[at % 2]}", Number: at)).ToList();
        foreach (var (label, at) in samples)
        {
            Noise(image.Replace("#", label).Replace("@", $"{at}"), at);
            album.Write(mask.Replace("#", label).Replace("@", $"{at}"), ImageFile.EncodePng(new(Shape, new byte[Shape.Size])));
        }

        album.Write(list is "" ? "notes.md" : list, string.Concat(samples.Select(one => $"{one.Class}_{one.Number} {one.Class} 1 2\n")));

        var content = album.Load();

        Assert.Equal(("a b", 10), (string.Join(' ', content.Classes), content.Train.Count + content.Test.Count));
        Assert.Contains(content.Notes, note => note.StartsWith("Left out 10 masks", StringComparison.Ordinal));
    }

    [Fact]
    public void A_class_may_be_called_mask()
    {
        Enumerable.Range(0, 10).ToList().ForEach(at => Noise($"images/{(at < 5 ? "mask" : "helmet")}/{at % 5}.png", at));

        Assert.Equal(["helmet", "mask"], album.Load().Classes);
    }

    [Theory]
    [InlineData("train_test_split.txt", "a/1.png 1\nb/2.png 1\na/3.png 0\nb/4.png 0")]
    [InlineData("all.csv", "file,is_valid\n1.png,0\n2.png,0\n3.png,1\n4.png,1")]
    public void A_flag_gives_the_split_and_not_the_class(string name, string text)
    {
        Array.ForEach(["a/1.png", "b/2.png", "a/3.png", "b/4.png"], file => album.Add($"images/{file}"));
        album.Write(name, text);

        Assert.Equal("1=a 2=b | 3=a 4=b", album.Show());
    }

    [Fact]
    public void A_list_that_the_folders_outrank_is_named()
    {
        Array.ForEach(["train/f/a/1", "train/f/b/2", "train/g/c/3", "test/f/a/4"], file => album.Add($"{file}.png"));
        album.Write("train.txt", "train/f/a/1.png, 0\ntrain/f/b/2.png, 1\ntrain/g/c/3.png, 2");

        Assert.Contains(album.Load().Warnings, warning => warning.Contains("no list is read: train.txt"));
    }

    [Fact]
    public void A_pool_beside_labeled_classes_is_unlabeled()
    {
        Array.ForEach(["labeled/a/1", "labeled/a/2", "labeled/b/3", "labeled/b/4", "pool/5"], file => album.Add($"{file}.png"));

        var content = album.Load();

        Assert.Equal(["a", "b", "5"], [.. content.Classes, .. album.Names(content.Unlabeled!)]);
    }

    [Fact]
    public void Arrays_of_triggered_tests_are_left_out_and_several_labels_refused()
    {
        using var folder = new TempFolder();
        Python.Run(folder.Root, """
            import numpy as np
            x, y = np.random.default_rng(0).integers(0, 256, (20, 8, 8, 3), 'u1'), np.arange(20) % 2
            np.savez('two.npz', x_train=x[:14], y_train=y[:14], x_test=x[14:], x_test_triggered=~x[14:], y_test=y[14:])
            np.savez('chest.npz', train_images=x, train_labels=x[:, 0, :4, 0] // 128)
            """);

        var content = album.Load(new(folder["two.npz"]));

        Assert.Equal(6, content.Test.Count);
        Assert.Contains("x_test_triggered.npy is left out, as another version of x_test.npy.", content.Notes);
        Assert.Contains("multi-label", album.Refusal(new(folder["chest.npz"])));
    }

    [Theory]
    [InlineData(Fit.Crop, 0, 0)]
    [InlineData(Fit.Pad, 0, 200)]
    [InlineData(Fit.Stretch, 200, 200)]
    public void The_side_of_a_wide_image_can_be_kept(Fit fit, byte corner, byte middle)
    {
        var wide = new Picture(new(1, 16, 48), [.. Enumerable.Range(0, 16 * 48).Select(at => (byte)(at % 48 < 12 ? 200 : 0))]);
        Array.ForEach(["train/a/1.png", "test/a/2.png"], name => album.Write(name, ImageFile.EncodePng(wide)));

        var image = album.Load(new(Size: 12, Fit: fit)).Train.Images[0];

        Assert.Equal((corner, middle), (image[0], image[6 * 12]));
    }

    [Theory]
    [InlineData("unfinished: upure filter a b", "To finish it: upure filter a b")]
    [InlineData("y.txt is out of step.", "did not pass its check: y.txt is out of step.")]
    public void An_output_that_has_not_passed_is_not_trained_on(string mark, string message)
    {
        Array.ForEach(["train/a/1.png", "test/a/2.png"], album.Add);
        album.Write(".upure-unfinished", mark);

        Assert.Contains(message, album.Refusal());
    }

    private void Noise(string name, int seed, int error = 0)
    {
        var random = new RandomStream(seed);
        byte[] pixels = [.. Enumerable.Range(0, Shape.Size).Select(at => (byte)(10 + random.Next(230) + (at % 2 * 2 - 1) * error))];
        album.Write(name, ImageFile.EncodePng(new(Shape, pixels)));
    }
}
