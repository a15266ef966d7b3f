using UPure.Imaging;
using UPure.Plugins.Datasets;

namespace UPure.Datasets.Tests;

public class LayoutTests
{
    [Theory]
    [InlineData("train/a/1.png train/b/2.png val/a/3.png val/b/4.png", "val")]
    [InlineData("Training/a/1.png Training/b/2.png Testing/a/3.png Testing/b/4.png", "Testing")]
    [InlineData("Train+Set/a/1.png Train+Set/b/2.png testset/A/3.png testset/B/4.png", "testset")]
    [InlineData("x/y/z/w/train/a/1.png x/y/z/w/train/b/2.png x/y/z/w/valid/a/3.png x/y/z/w/valid/b/4.png", "valid")]
    [InlineData("seg_train/seg_train/a/1.png seg_train/seg_train/b/2.png seg_test/seg_test/a/3.png seg_test/seg_test/b/4.png",
        "seg_test")]
    [InlineData("train/images/a/1.png train/images/b/2.png test/images/a/3.png test/images/b/4.png", "test")]
    [InlineData("train/a/1.png train/b/2.png val2017/a/3.png val2017/b/4.png test/5.png", "val2017")]
    [InlineData("train/a/1.png train/b/2.png test/a/3.png test/b/4.png val/a/5.png", "test")]
    [InlineData("Training/a/1.png Training/b/2.png Test/a/3.png Test/b/4.png Validation/a/5.png train_masks/a/6.png", "Test")]
    [InlineData("a/train/1.png b/train/2.png a/test/3.png b/test/4.png", "test")]
    [InlineData("a/1.png b/2.png test/a/3.png test/b/4.png", "test")]
    [InlineData("train_data/train/a/1.png train_data/train/b/2.png train_data/dev/a/3.png train_data/dev/b/4.png", "dev")]
    public void Splits_are_found_under_other_names_and_at_other_depths(string files, string test)
    {
        using var album = new Album(files);
        foreach (string path in new[] { album.Root, album.Pack("set.zip"), album.Pack("set.tgz") })
        {
            var content = album.Load(new(path));
            Assert.Equal("1=a 2=b | 3=a 4=b", album.Show(content));
            Assert.Contains($"The test set is '{test}'.", content.Notes);
            Assert.Equal(files.Contains("5.png"), content.Warnings.Any(warning => warning.Contains("not used")));
        }
    }

    [Fact]
    public void The_user_may_choose_the_test_set()
    {
        using var album = new Album("train/a/1.png train/b/2.png test/a/3.png validation/b/4.png night/a/5.png");
        Assert.Equal("1=a 2=b | 4=b", album.Show(new FolderOptions(Test: "val")));
        Assert.Equal("1=a 2=b | 5=a", album.Show(new FolderOptions(Test: "night")));
        Assert.Contains("one of 'test', 'validation'", album.Refusal(new(Test: "day")));
    }

    [Theory]
    [InlineData("bus/# car/# train/#", "bus car train")]
    [InlineData("test_tube/# train/#  flask/#", "flask test_tube train")]
    [InlineData("bus/day/# car/day/# train/day/#", "bus car train")]
    [InlineData("wrapped/in/a/# wrapped/in/b/#", "a b")]
    [InlineData("train/a/# train/b/#", "a b")]
    [InlineData("train/cat.# train/dog.# test1/#", "cat dog")]
    public void Without_a_test_set_a_fifth_of_each_class_is_held_out(string pattern, string classes)
    {
        using var album =
            new Album(string.Join(' ', Enumerable.Range(0, 10).Select(number => pattern.Replace("#", $"{number}.png"))));
        var content = album.Load();
        Assert.Equal(classes.Split(' '), content.Classes);
        Assert.Equal(content.Classes.SelectMany((_, label) => Enumerable.Repeat(label, 8)), content.Train.Labels);
        Assert.Equal(content.Classes.SelectMany((_, label) => Enumerable.Repeat(label, 2)), content.Test.Labels);
    }

    [Fact]
    public void The_held_out_images_depend_on_the_seed_and_on_nothing_around_them()
    {
        using var album = new Album("b/b0.png b/b1.png c/alone.png unlabeled/u.png");
        Enumerable.Range(0, 40).ToList().ForEach(number => album.Add($"a/a{number}.png"));
        string[] Test(FolderOptions options) => album.Names(album.Load(options).Test.Images);
        var quarter = new FolderOptions(TestShare: 0.25);

        var content = album.Load(quarter);

        Assert.Equal((32, 11, 1), (content.Train.Count, content.Test.Count, content.Unlabeled!.Count));
        Assert.Empty(album.Names(content.Train.Images).Intersect(Test(quarter)));
        Assert.Contains(content.Warnings, warning => warning.Contains("No test image is of 'c'"));
        Assert.Equal(Test(quarter), Test(quarter with { Path = album.Pack("set.zip") }));
        Assert.NotEqual(Test(quarter), Test(quarter with { SplitSeed = 1 }));
        Assert.Empty(Test(quarter).Except(Test(quarter with { TestShare = 0.5 })));
    }

    [Fact]
    public void Plain_folders_are_read_alone_whatever_lies_around_them()
    {
        using var album = new Album("train/a/1.png train/b/2.png test/a/3.png training/a/5.png unlabeled_images/6.png");
        album.Write("labels.csv", "file,label\n1.png,b\n2.png,a\n");
        album.Write("train/a/old.zip", File.ReadAllBytes(album.Pack("old.zip")));
        album.Write("other/damaged.png", "no image");
        Directory.CreateSymbolicLink(album["unlabeled"], album["train"]);
        Assert.Equal("1=a 2=b | 3=a | 1 2", album.Show());
    }

    [Theory]
    [InlineData("1.png 2.png", "Put the images of each class in a folder of its own, or add a CSV file")]
    [InlineData("train/1.png train/2.png test/3.png", "has no classes")]
    [InlineData("a/1.png b/2.png", "leaves none to test on")]
    [InlineData("Training/a/1.png Training/b/2.png Training/3.png val/a/4.png", "3.png lies in no class folder")]
    [InlineData("train/a/1.png train/b/2.png val/a/3.png val/c/4.png", "'c', which the training images lack")]
    [InlineData("x/train/a/1.png x/train/b/2.png x/val/a/3.png y/train/a/1.png y/train/b/2.png y/val/a/3.png", "both 'x' and 'y'")]
    public void What_cannot_be_a_data_set_is_refused(string files, string cause)
    {
        using var album = new Album(files);
        Assert.Contains(cause, album.Refusal());
    }

    [Fact]
    public void Shards_tables_and_arrays_are_trained_on_with_their_own_labels_and_splits()
    {
        using var folder = new TempFolder();
        Python.RunCurrent(folder.Root, """
            import io, os, tarfile, datasets, numpy as np
            from PIL import Image
            pixels = np.arange(15, dtype="u1")[:, None, None, None] * np.ones((8, 8, 3), "u1")
            os.mkdir("shards"), os.mkdir("tables")
            for name, rows in {"train-000000": range(6), "train-000001": range(6, 12), "val-000000": range(12, 15)}.items():
                with tarfile.open(f"shards/{name}.tar", "w") as tar:
                    for n in rows:
                        Image.fromarray(pixels[n]).save(png := io.BytesIO(), "png")
                        for column, data in {"png": png.getvalue(), "cls": b"%d" % (7, 10, 11)[n % 3]}.items():
                            entry = tarfile.TarInfo(f"{n:02}.{column}")
                            entry.size = len(data)
                            tar.addfile(entry, io.BytesIO(data))
                features = datasets.Features(image=datasets.Image(), label=datasets.ClassLabel(names=["zebra", "ant", "moth"]))
                table = {"image": [Image.fromarray(pixels[n]) for n in rows], "label": [n % 3 for n in rows]}
                datasets.Dataset.from_dict(table, features).to_parquet(f"tables/{name}.parquet")
            labels = np.arange(15) % 3
            np.savez("arrays.npz", x_train=pixels[:12], y_train=labels[:12], x_test=pixels[12:], y_test=labels[12:])
            """);

        foreach (var (path, classes) in new[] { ("shards", "7 10 11"), ("tables", "zebra ant moth"), ("arrays.npz", "0 1 2") })
        {
            var (names, train, test) = new FolderDataset(new(folder[path])).Load(new());
            var all = train.Images.Concat(test.Images);
            Assert.Equal((classes, 12), (string.Join(' ', names), train.Count));
            Assert.Equal(Enumerable.Range(0, 15), Enumerable.Range(0, all.Count).Select(index => (int)all[index][0]));
            Assert.Equal(Enumerable.Range(0, 15).Select(number => number % 3), train.Labels.Concat(test.Labels));
        }
    }
}
